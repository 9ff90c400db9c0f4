#pragma once

#include "plimsoll/server/cluster/joining.h"
#include "plimsoll/server/cluster/primary.h"

namespace plimsoll {

// A primary's upkeep of its shard's streams. It publishes snapshots, so that the streams stay
// bounded and a new server can always start from them.
//
// Each snapshot opens a new generation. The previous generation is kept, so a standby that lags a
// little loses nothing, and the one before that is emptied. The constructor's arguments must
// outlive the keeper. Not thread-safe.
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

  // Publishes a snapshot if one is due or the streams have a gap, and otherwise prepares the next
  // generation. After an error, the next call tries again.
  absl::Status Step(Primary& primary, const std::stop_token& stop);

 private:
  map_event::Snapshot Latest() const;
  absl::Status MakeRing();
  absl::StatusOr<Stream::Extent> InspectOrMake(Stream& stream, uint64_t generation);
  // Fails if a standby, or a code that is moving, may still need that generation's messages.
  absl::Status CheckNotNeeded(uint64_t generation) const;
  // Makes or empties the two streams that `generation` is going to use.
  absl::Status Prepare(uint64_t generation, Primary& primary);
  // Looks for lost messages of the snapshot, or of the log after it. If there are any, it returns
  // the position from which the log is complete. It asks NATS at most every two seconds.
  std::optional<uint64_t> FindGap(const map_event::Snapshot& snapshot, const Cursor& now);
  bool IsDue(const map_event::Snapshot& before, const Cursor& now) const;
  // Continues the log in `generation`.
  absl::Status Advance(uint64_t generation, Primary& primary);
  // Stores the journal's state as a file, completes `next` with it, and puts `next` on the map.
  absl::Status Publish(map_event::Snapshot next, const std::stop_token& stop);

  const std::string shard_;
  const StoreOptions& options_;
  Directory& directory_;
  Stream& log_;
  Stream& files_;
  Book& book_;
  Store& store_;

  uint64_t prepared_ = 0;  // This is the last generation whose streams this server has made ready.
  SteadyClock::time_point next_search_;  // FindGap may next ask NATS at this time.
  // This was the journal's bytes() at the last snapshot published.
  uint64_t journal_at_snapshot_ = 0;
  uint64_t snapshot_bytes_ = 0;
};

}  // namespace plimsoll
