#pragma once

#include "plimsoll/server/common/cluster_map.h"
#include "plimsoll/server/wire/values.h"
#include "plimsoll/v1/cluster.pb.h"

namespace plimsoll::wire {

void Write(const ClusterMap& map, v1::LocateResponse* out);
absl::Status Read(const v1::LocateResponse& message, ClusterMap& out);

}  // namespace plimsoll::wire
