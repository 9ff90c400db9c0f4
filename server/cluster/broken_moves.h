#pragma once

#include "plimsoll/server/cluster/salvage.h"

namespace plimsoll {

// Shards' folders end at different moments, so a code that was being moved may be on its way, in
// two of them, or in none. This leaves the latest copy of each in just one shard, and says where.
// It is an error if that copy cannot be told, or is in no folder.
absl::StatusOr<std::vector<std::string>> MendBrokenMoves(std::span<SalvagedShard> shards);

}  // namespace plimsoll
