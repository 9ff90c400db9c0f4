#pragma once

#include "plimsoll/server/cluster/directory.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {

// The result of joining a shard: the connections to its streams, and a state from which to follow
// its log.
struct Joined {
  std::unique_ptr<Directory> directory;
  std::unique_ptr<Stream> log;
  // A second connection to the log, for snapshots and diagnosis. A failed request makes its Stream
  // switch NATS servers, which on `log` would lose the acknowledgements of records in flight.
  std::unique_ptr<Stream> log_for_upkeep;
  std::unique_ptr<Stream> files;
  FolderPlace place;
  BookState state;
};

// Loads the market for the first shard of a new cluster. It is called only in that case.
using FirstMarket = std::function<absl::StatusOr<MarketDefinition>()>;

// Writes one line to the operator's log.
using LogFunction = std::function<void(const std::string&)>;

absl::Status CheckShardName(const std::string& name);

// Brings the store's folder into agreement with the shard. Call it before Store::Attach.
//
// A folder that has followed the shard before resumes where it stopped. One that is empty, too far
// behind or on a wrong copy of the log starts from the shard's snapshot. If the shard is new, it
// begins with the folder's book, or else with the oldest shard's market, or else with
// `first_market`. A folder that holds some other book is refused.
absl::StatusOr<Joined> JoinShard(const ClusterOptions& options, Store& store,
                                 const FirstMarket& first_market, const LogFunction& warn);

}  // namespace plimsoll
