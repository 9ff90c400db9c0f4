#pragma once

#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/server/cluster/cluster_options.h"

// The commands that speak to NATS itself, and to no server of ours.
namespace plimsoll {

struct NatsArguments {
  NatsOptions nats;
  bool allow_unauthenticated = false;
  std::vector<std::string> folders;
  std::vector<std::string> restored;  // each SHARD=DIR
  std::string absent_server;
  bool json = false;
};

absl::Status RunStreams(const NatsArguments& arguments);
absl::Status RunRebuild(const NatsArguments& arguments);

}  // namespace plimsoll
