#pragma once

#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/api/http/peers.h"
#include "plimsoll/server/common/tls.h"

namespace plimsoll {

// Returns Peers that reach the cluster through the C++ client. `membership` must outlive them.
std::shared_ptr<Peers> NewPeerClients(Membership& membership, TlsFiles tls);

}  // namespace plimsoll
