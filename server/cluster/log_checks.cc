#include "plimsoll/server/cluster/log_checks.h"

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

absl::Status CheckLastEntryIsThere(Stream& log, const Cursor& cursor, Stream::Timeout timeout) {
  PLIMSOLL_ASSIGN(Stream::Extent held, InspectUpTo(log, cursor.position, timeout));
  // At a generation's start, the last entry that counted is in the generation before.
  if (GenerationOf(cursor.counted_at) != GenerationOf(cursor.position)) {
    PLIMSOLL_ASSIGN(held, InspectUpTo(log, cursor.counted_at, timeout));
  }
  if (cursor.counted_at < held.first) return absl::OkStatus();
  return log.ReadAll(cursor.counted_at, cursor.counted_at, 1, timeout,
                     [&](std::string_view message) {
                       PLIMSOLL_ASSIGN(const LogEntry entry, DecodeMessage<LogEntry>(message));
                       return entry.number == cursor.number && entry.author == cursor.holder
                                  ? absl::OkStatus()
                                  : StreamHasLost(cursor.counted_at);
                     });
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
  absl::Status held = CheckLastEntryIsThere(log, cursor, timeout);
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

absl::Status CheckLogCanReplaceFolder(Stream& log, const Cursor& from, const FolderPlace& folder,
                                      Stream::Timeout timeout) {
  Cursor last;
  Cursor end_of_term;  // This marks where the epoch `folder.served_epoch` ends.
  const auto read_log = [&] {
    last = end_of_term = from;
    return ReadLogFrom(log, from, timeout, [&](const Cursor& cursor, const auto& /*record*/) {
      last = cursor;
      if (cursor.epoch <= folder.served_epoch) end_of_term = cursor;
      return absl::OkStatus();
    });
  };
  absl::Status read = read_log();
  // A wrong message may have gone unchecked, or this NATS server may reach only the wrong copy.
  for (int retries = 0; retries < 2 && read == Diverged(); ++retries) {
    log.reader().Suspect(last.position);
    PLIMSOLL_TRY(log.SwitchServer());
    read = read_log();
  }
  if (read == Diverged() && log.reader().has_met_rival())
    return absl::UnavailableError(
        "NATS's copies of the shard's stream differ, and it takes all of its servers to tell which "
        "is right");
  if (read == Diverged()) return StreamHasLost(last.position + 1);
  PLIMSOLL_TRY(read);
  return end_of_term.sequence >= folder.answered_through ? absl::OkStatus()
                                                         : StreamHasLost(end_of_term.position + 1);
}

}  // namespace plimsoll
