#pragma once

#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/cluster/salvage.h"

namespace plimsoll {

// What a rebuild has published, for the operator to check.
struct RebuiltCluster {
  struct Shard {
    std::string name;
    std::filesystem::path folder;  // Of the folders given, this one has the latest record.
    uint64_t sequence = 0;
    size_t codes = 0;
    uint64_t market_version = 0;
    std::string state_hash;
  };

  std::vector<Shard> shards;
  std::vector<std::string> warnings;
};

// Begins a cluster again after NATS has lost its data, from the folders of its stopped servers.
// NATS must hold no cluster. Afterwards the servers can join with their folders as they are. It
// changes no folder, and writes nothing to NATS until it has checked that the folders fit together.
absl::StatusOr<RebuiltCluster> RebuildCluster(const NatsOptions& nats,
                                              std::span<const GivenFolder> folders);

}  // namespace plimsoll
