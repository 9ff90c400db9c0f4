#pragma once

#include "plimsoll/server/cluster/salvage.h"

namespace plimsoll {

// Repairs the moves that a rebuild finds half done. The shards' folders end at different moments,
// so a code that was moving may be in transit, in two shards, or in none. This leaves the latest
// copy of each code in exactly one shard, and returns warnings that say where. It fails if it
// cannot tell which copy is the latest, or if no folder has that copy.
absl::StatusOr<std::vector<std::string>> MendBrokenMoves(std::span<SalvagedShard> shards);

}  // namespace plimsoll
