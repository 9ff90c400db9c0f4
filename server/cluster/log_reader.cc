#include "plimsoll/server/cluster/log_reader.h"

#include <utility>

namespace plimsoll {

absl::StatusOr<LogReader::Taken> LogReader::Take(std::string_view message) {
  const absl::StatusOr<LogEntry> entry = DecodeMessage<LogEntry>(message);
  if (!entry.ok())
    return At(fmt::format("message {} of the shard's stream", cursor_.position + 1),
              entry.status());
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
      parts_.clear();  // of a record that was never answered
      cursor_.holder = entry->author;
      cursor_.lease_milliseconds = entry->lease_milliseconds;
      ++cursor_.epoch;
    } else if (entry->kind == EntryKind::kResignation) {
      cursor_.lease_milliseconds = 0;
    }
  }
  if (parts_.empty()) between_records_ = cursor_;
  return taken;
}

absl::Status StreamHasLost(uint64_t position) {
  return absl::DataLossError(
      fmt::format("the shard's stream no longer has what this data folder has read from it, at "
                  "message {}. Keep the folder, which may be the best copy; docs/cluster.md says "
                  "how to go on",
                  position));
}

}  // namespace plimsoll
