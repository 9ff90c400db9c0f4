#pragma once

#include "plimsoll/server/cluster/joining.h"
#include "plimsoll/server/cluster/primary.h"

namespace plimsoll {

// A primary's care of its shard's streams: that they stay bounded, and that a new server can always
// start from them. Each snapshot opens a new generation. The one before it is kept, so a standby
// that lags a little loses nothing, and the one before that is emptied. Not thread-safe.
class StreamKeeper {
 public:
  StreamKeeper(std::string shard, const StoreOptions& options, Joined& joined, Book& book,
               Store& store)
      : shard_(std::move(shard)),
        options_(options),
        directory_(*joined.directory),
        log_(*joined.log_for_upkeep),
        files_(*joined.files),
        book_(book),
        store_(store) {}

  // Does whatever is due. After an error, the next step tries again.
  absl::Status Step(Primary& primary, const std::stop_token& stop);

 private:
  map_event::Snapshot Latest() const;
  absl::Status MakeRing();
  absl::StatusOr<Stream::Extent> InspectOrMake(Stream& stream, uint64_t generation);
  absl::Status CheckNotNeeded(uint64_t generation) const;
  absl::Status Prepare(uint64_t generation, Primary& primary);
  // If the streams lack something of the snapshot or after it: where the log is whole from.
  std::optional<uint64_t> FindGap(const map_event::Snapshot& snapshot, const Cursor& now);
  bool IsDue(const map_event::Snapshot& before, const Cursor& now) const;
  absl::Status Advance(uint64_t generation, Primary& primary);
  absl::Status Publish(map_event::Snapshot next, const std::stop_token& stop);

  const std::string shard_;
  const StoreOptions& options_;
  Directory& directory_;
  Stream& log_;
  Stream& files_;
  Book& book_;
  Store& store_;

  uint64_t prepared_ = 0;  // the last generation whose streams this server has made ready
  SteadyClock::time_point next_search_;
  uint64_t journal_at_snapshot_ = 0;
  uint64_t snapshot_bytes_ = 0;
};

}  // namespace plimsoll
