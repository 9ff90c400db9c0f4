#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/server/cluster/cluster_options.h"

namespace plimsoll {

// One of the cluster's JetStream streams, and which NATS servers have all of it, by their names.
struct StreamHealth {
  std::string name;
  std::string leader;                // empty if none answers
  std::vector<std::string> current;  // the leader among them
  std::vector<std::string> behind;
  uint64_t messages = 0;
  uint64_t bytes = 0;
};

// Unavailable if NATS has no leader of its own, and so cannot list them.
absl::StatusOr<std::vector<StreamHealth>> ListStreams(const NatsOptions& options);

}  // namespace plimsoll
