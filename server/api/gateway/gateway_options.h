#pragma once

#include <string>
#include <vector>

namespace plimsoll {

struct GatewayOptions {
  std::string listen;     // If this is empty, the server has no binary gateway.
  bool spins = false;     // A thread that spins never sleeps, so it takes a whole core.
  std::vector<int> cpus;  // Each gets a pinned thread. With none, one thread runs unpinned.
};

}  // namespace plimsoll
