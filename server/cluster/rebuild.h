#pragma once

#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/cluster/salvage.h"

namespace plimsoll {

struct RebuiltCluster {
  struct Shard {
    std::string name;
    std::filesystem::path folder;  // the furthest
    uint64_t sequence = 0;
    size_t codes = 0;
    uint64_t market_version = 0;
    std::string state_hash;
  };

  std::vector<Shard> shards;
  std::vector<std::string> warnings;
};

// Begins a cluster again, on a NATS that holds none, from the folders of its stopped servers. Those
// can then join it as they are. It changes no folder, and tells NATS nothing until all are found
// to fit together.
absl::StatusOr<RebuiltCluster> RebuildCluster(const NatsOptions& nats,
                                              std::span<const GivenFolder> folders);

}  // namespace plimsoll
