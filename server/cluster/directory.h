#pragma once

#include <shared_mutex>
#include <thread>

#include "plimsoll/server/cluster/shard_map.h"
#include "plimsoll/server/cluster/stream.h"

namespace plimsoll {

// The cluster's map, kept up to date from its stream. Thread-safe.
class Directory {
 public:
  // It has read all that the stream held when it was called.
  static absl::StatusOr<std::unique_ptr<Directory>> Open(const NatsOptions& options, bool may_make);

  explicit Directory(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  template <typename Use>
  auto With(const Use& use) const {
    const std::shared_lock lock(mutex_);
    return use(map_);
  }

  // These copy a shard's entry, or one part of it. An unknown shard gives an empty value.
  ShardMap::Shard ShardNamed(std::string_view name) const;
  uint64_t EpochOf(std::string_view name) const;
  std::optional<map_event::Snapshot> SnapshotOf(std::string_view name) const;

  // When it returns, the map has the event and all before it.
  absl::Status Add(const MapEvent& event, SteadyClock::duration timeout);
  // Registers the accounts with their shard, 2,000 to an event. It fails if another shard has one
  // of the names, and the events before that one stay in force.
  absl::Status Assign(const map_event::Assignment& all, SteadyClock::duration timeout);
  absl::Status CatchUp(SteadyClock::duration timeout);
  // Reads what the nearest copy has, unless that has just failed.
  void ReadAvailable();
  uint64_t position() const { return position_; }  // of the last event that it has read
  absl::Status fault() const;                      // a message that cannot be read

 private:
  absl::Status ReadUpTo(uint64_t last, SteadyClock::duration timeout);
  absl::Status Take(uint64_t position, std::string_view message);
  void Poll();

  const std::unique_ptr<Stream> stream_;
  std::atomic<bool> in_touch_ = true;
  SteadyClock::time_point next_comparison_;
  mutable std::shared_mutex mutex_;  // of the next three
  ShardMap map_;
  std::atomic<uint64_t> position_ = 0;
  absl::Status fault_;
  std::jthread polling_;
};

}  // namespace plimsoll
