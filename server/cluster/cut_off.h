#pragma once

#include "plimsoll/server/cluster/joining.h"

namespace plimsoll {

// Why a server is out of touch with its shard, and what may be done about it.
struct CutOff {
  CutOffReason reason = CutOffReason::kSilent;
  std::string detail = "nothing has come from the shard's stream within the lease";
};

// Asks NATS why this server's reading of the log gets no further than `cursor`. That may take a few
// seconds.
CutOff Diagnose(Joined& joined, const Cursor& cursor);

}  // namespace plimsoll
