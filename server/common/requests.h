#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"

// The inputs of those commands that take several arguments and have no struct in the engine.
namespace plimsoll {

struct AutomaticShiftsSetting {
  std::string commodity;
  bool automatic = false;
};

struct CorridorQuery {
  std::string commodity;  // An empty name asks for every commodity.
  std::vector<int> days;  // These terms are given as well as the key terms.
};

struct CodeMove {
  AccountId account;
  std::string shard;  // The code goes to this shard.
};

}  // namespace plimsoll
