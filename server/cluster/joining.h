#pragma once

#include "plimsoll/server/cluster/directory.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {

// A data folder that agrees with its shard, ready to read on.
struct Joined {
  std::unique_ptr<Directory> directory;
  std::unique_ptr<Stream> log;
  // A failed request changes its stream's connection, which must not hit the orders in flight.
  std::unique_ptr<Stream> log_for_upkeep;
  std::unique_ptr<Stream> files;
  FolderPlace place;
  BookState state;
};

using FirstMarket = std::function<absl::StatusOr<MarketDefinition>()>;

using LogFunction = std::function<void(const std::string&)>;

absl::Status CheckShardName(const std::string& name);

// An empty folder is filled from the shard's snapshot. A shard that is new begins from the folder's
// book, or else with the oldest shard's market, or else with `first_market`.
absl::StatusOr<Joined> JoinShard(const ClusterOptions& options, Store& store,
                                 const FirstMarket& first_market, const LogFunction& warn);

}  // namespace plimsoll
