#pragma once

#include <shared_mutex>
#include <thread>

#include "plimsoll/server/cluster/shard_map.h"
#include "plimsoll/server/cluster/stream.h"

namespace plimsoll {

// This server's copy of the cluster's map. A background thread keeps it up to date from the map's
// stream, so it can lag a little. Thread-safe.
class Directory {
 public:
  // Connects, and reads all that the map's stream holds. A missing stream is created if `may_make`
  // is set, and is otherwise NotFound.
  static absl::StatusOr<std::unique_ptr<Directory>> Open(const NatsOptions& options, bool may_make);

  explicit Directory(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  // Calls `use` with the map, under a shared lock, and returns its result.
  template <typename Use>
  auto With(const Use& use) const {
    const std::shared_lock lock(mutex_);
    return use(map_);
  }

  // These copy a shard's entry, or one part of it. An unknown shard gives an empty value.
  ShardMap::Shard ShardNamed(std::string_view name) const;
  uint64_t EpochOf(std::string_view name) const;
  std::optional<map_event::Snapshot> SnapshotOf(std::string_view name) const;

  // Appends `event` to the stream, and reads up to it. The map may have ignored the event, so the
  // caller must look at the map to learn the effect.
  absl::Status Add(const MapEvent& event, SteadyClock::duration timeout);
  // Registers the accounts with their shard, 2,000 to an event. It fails if another shard has one
  // of the names, and the events before that one stay in force.
  absl::Status Assign(const map_event::Assignment& all, SteadyClock::duration timeout);
  // Reads every event that the stream's leader has now.
  absl::Status CatchUp(SteadyClock::duration timeout);
  // Reads the stream's new events, with no retry. It misses those that a lagging copy lacks. After
  // a failure it does nothing, until the background thread has reached NATS again.
  void ReadAvailable();
  // Returns the position of the last event applied.
  uint64_t position() const { return position_; }
  // Returns an error once the stream has lost messages, or has one that this release cannot read.
  // The map then stays as it is for good.
  absl::Status fault() const;

 private:
  absl::Status ReadUpTo(uint64_t last, SteadyClock::duration timeout);
  absl::Status Take(uint64_t position, std::string_view message);
  void Poll();

  const std::unique_ptr<Stream> stream_;
  std::atomic<bool> in_touch_ = true;
  SteadyClock::time_point next_comparison_;  // Poll next asks the stream's leader at this time.
  mutable std::shared_mutex mutex_;          // This guards map_, fault_ and writes to position_.
  ShardMap map_;
  std::atomic<uint64_t> position_ = 0;
  absl::Status fault_;
  std::jthread polling_;
};

}  // namespace plimsoll
