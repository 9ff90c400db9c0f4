#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/server/cluster/cluster_options.h"

namespace plimsoll {

// The state of one of the cluster's JetStream streams. NATS servers are given by their names.
struct StreamHealth {
  std::string name;
  std::string leader;  // This is empty if the stream has no leader, or does not answer.
  std::vector<std::string> current;  // These servers' copies are up to date. The leader is one.
  std::vector<std::string> behind;   // These servers' copies lag, or the servers are silent.
  uint64_t messages = 0;
  uint64_t bytes = 0;
};

// Lists the cluster's streams. Returns Unavailable if JetStream as a whole has no leader.
absl::StatusOr<std::vector<StreamHealth>> ListStreams(const NatsOptions& options);

}  // namespace plimsoll
