#include "plimsoll/server/cluster/log_reader.h"

#include <utility>

#include "plimsoll/server/cluster/position.h"

namespace plimsoll {
namespace {

std::string MessageAt(uint64_t position) {
  return fmt::format("message {} of generation {}", SequenceInStream(position),
                     GenerationOf(position));
}

bool Contradicts(const LogEntry& entry, const Cursor& cursor) {
  if (entry.primary_epoch == 0) return false;
  return entry.confirmed_number > cursor.number || entry.primary_epoch > cursor.epoch ||
         (entry.primary_epoch == cursor.epoch && entry.author != cursor.holder);
}

}  // namespace

absl::StatusOr<LogReader::Taken> LogReader::Take(std::string_view message) {
  const absl::StatusOr<LogEntry> entry = DecodeMessage<LogEntry>(message);
  if (!entry.ok())
    return At("the shard's stream: " + MessageAt(cursor_.position + 1), entry.status());
  if (Contradicts(*entry, cursor_)) return Diverged();
  ++cursor_.position;
  const bool holds_lease = entry->author == cursor_.holder && cursor_.lease_milliseconds > 0;
  Taken taken{entry->number == cursor_.number + 1 &&
              (entry->kind == EntryKind::kClaim || holds_lease)};
  if (taken.counts) {
    cursor_.number = entry->number;
    cursor_.counted_at = cursor_.position;
    parts_ += entry->bytes;
    if (entry->kind == EntryKind::kRecord) {
      ++cursor_.sequence;
      taken.record = std::exchange(parts_, {});
    } else if (entry->kind == EntryKind::kClaim) {
      parts_.clear();  // The old primary's unfinished record was never answered.
      cursor_.holder = entry->author;
      cursor_.lease_milliseconds = entry->lease_milliseconds;
      ++cursor_.epoch;
    } else if (entry->kind == EntryKind::kResignation) {
      cursor_.lease_milliseconds = 0;
    } else if (entry->kind == EntryKind::kNextGeneration) {
      cursor_.position = entry->goes_on_after;
    }
  }
  if (parts_.empty()) between_records_ = cursor_;
  return taken;
}

absl::Status Diverged() {
  return absl::AbortedError(
      "this server has read a copy of the stream that differs from the primary's");
}

absl::Status StreamHasLost(uint64_t position) {
  return absl::DataLossError(
      fmt::format("the shard's stream no longer has what this data folder has read from it, at "
                  "{}. Keep the folder, which may be the best copy. Stop every server, and see "
                  "`plimsoll rebuild` in docs/cluster.md",
                  MessageAt(position)));
}

}  // namespace plimsoll
