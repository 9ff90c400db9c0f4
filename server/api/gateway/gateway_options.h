#pragma once

#include <string>
#include <vector>

namespace plimsoll {

struct GatewayOptions {
  std::string listen;     // empty for no binary gateway
  bool spins = false;     // each of its threads then takes a whole core
  std::vector<int> cpus;  // a thread is held on each; with none, one runs anywhere
};

}  // namespace plimsoll
