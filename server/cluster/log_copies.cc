#include "plimsoll/server/cluster/log_copies.h"

#include <thread>

namespace plimsoll {
namespace {

// Inspects the generation of `position`. Returns DataLoss if that generation ends before it.
absl::StatusOr<Stream::Extent> InspectUpTo(Stream& log, uint64_t position,
                                           Stream::Timeout timeout) {
  PLIMSOLL_ASSIGN(Stream::Extent held, log.Inspect(GenerationOf(position), timeout));
  if (held.last >= position) return held;
  // A stream's leader that has only just been elected may still be applying its Raft log.
  std::this_thread::sleep_for(std::chrono::seconds(2));
  PLIMSOLL_ASSIGN(held, log.Inspect(GenerationOf(position), timeout));
  if (held.last < position) return StreamHasLost(held.last + 1);
  return held;
}

// Runs `suits` against each NATS server in turn, and leaves `log` on the first for which it gives
// true. Returns false if there is none.
absl::StatusOr<bool> FindCopy(Stream& log, absl::FunctionRef<absl::StatusOr<bool>()> suits) {
  for (size_t tried = 0; tried < log.servers(); ++tried) {
    if (tried > 0) PLIMSOLL_TRY(log.SwitchServer());
    PLIMSOLL_ASSIGN(const bool found, suits());
    if (found) return true;
  }
  return false;
}

absl::Status CheckSomeCopyHas(Stream& log, const Cursor& cursor, Stream::Timeout timeout) {
  PLIMSOLL_ASSIGN(Stream::Extent held, InspectUpTo(log, cursor.position, timeout));
  // At a generation's start, the last entry that counted is in the generation before.
  if (GenerationOf(cursor.counted_at) != GenerationOf(cursor.position)) {
    PLIMSOLL_ASSIGN(held, InspectUpTo(log, cursor.counted_at, timeout));
  }
  if (cursor.counted_at < held.first) return absl::OkStatus();
  const auto has_last_entry = [&]() -> absl::StatusOr<bool> {
    bool is_there = false;
    PLIMSOLL_TRY(log.ReadAll(
        cursor.counted_at, cursor.counted_at, 1, timeout, [&](std::string_view message) {
          PLIMSOLL_ASSIGN(const LogEntry entry, DecodeMessage<LogEntry>(message));
          is_there = entry.number == cursor.number && entry.author == cursor.holder;
          return absl::OkStatus();
        }));
    return is_there;
  };
  PLIMSOLL_ASSIGN(const bool found, FindCopy(log, has_last_entry));
  return found ? absl::OkStatus() : StreamHasLost(cursor.counted_at);
}

}  // namespace

absl::Status ReadLogFrom(Stream& log, const Cursor& from, Stream::Timeout timeout, OnMessage take) {
  constexpr size_t kMessagesAtOnce = 128;
  LogReader reader(from);
  for (uint64_t generation = GenerationOf(from.position);
       generation == GenerationOf(reader.cursor().position); ++generation) {
    PLIMSOLL_ASSIGN(const Stream::Extent held, log.Inspect(generation, timeout));
    PLIMSOLL_TRY(log.ReadAll(reader.cursor().position + 1, held.last, kMessagesAtOnce, timeout,
                             [&](std::string_view message) {
                               if (GenerationOf(reader.cursor().position) != generation)
                                 return absl::OkStatus();
                               PLIMSOLL_ASSIGN(const LogReader::Taken taken, reader.Take(message));
                               return take(reader.cursor(), taken.record);
                             }));
  }
  return absl::OkStatus();
}

absl::Status CheckLogStillHas(Stream& log, const Cursor& cursor, Stream::Timeout timeout) {
  constexpr std::chrono::seconds kWaitForTakeover{6};
  absl::Status held = CheckSomeCopyHas(log, cursor, timeout);
  // A claim counts only if its author has read all before it. So a later epoch that follows on from
  // this folder's cursor shows that nothing is lost.
  for (const auto end = SteadyClock::now() + kWaitForTakeover;
       absl::IsDataLoss(held) && SteadyClock::now() < end;
       std::this_thread::sleep_for(std::chrono::milliseconds(200))) {
    uint64_t epoch = cursor.epoch;
    const absl::Status read =
        ReadLogFrom(log, cursor, timeout, [&](const Cursor& later, const auto& /*record*/) {
          epoch = later.epoch;
          return absl::OkStatus();
        });
    if (read.ok() && epoch > cursor.epoch) return absl::OkStatus();
  }
  return held;
}

absl::Status FindSoundCopy(Stream& log, const Cursor& from, const FolderPlace& folder,
                           Stream::Timeout timeout) {
  Cursor last = from;
  // This marks where, in this copy of the log, the epoch `folder.served_epoch` ends.
  Cursor end_of_term;
  const auto agrees_with_primary = [&]() -> absl::StatusOr<bool> {
    end_of_term = from;
    const absl::Status read =
        ReadLogFrom(log, from, timeout, [&](const Cursor& cursor, const auto& /*record*/) {
          last = cursor;
          if (cursor.epoch <= folder.served_epoch) end_of_term = cursor;
          return absl::OkStatus();
        });
    if (read == Diverged()) return false;
    PLIMSOLL_TRY(read);
    return true;
  };
  PLIMSOLL_ASSIGN(const bool found, FindCopy(log, agrees_with_primary));
  if (!found) return StreamHasLost(last.position + 1);
  return end_of_term.sequence >= folder.answered_through ? absl::OkStatus()
                                                         : StreamHasLost(end_of_term.position + 1);
}

}  // namespace plimsoll
