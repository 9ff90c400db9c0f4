#pragma once

#include <span>

#include "plimsoll/bench/results.h"
#include "plimsoll/clients/cpp/gateway_client.h"

// Times checks that fall due at a steady rate. Each is timed from when it was due, so a stall
// counts against every check that it holds up. The rate doubles until the server falls behind.
namespace plimsoll {

// Sends the checks that are due down the gateway's pipeline together.
absl::Status OfferLoads(const GatewayClient& client, std::span<const Order> orders, double seconds,
                        Results& results);
// Sends the checks over gRPC, one at a time.
absl::Status OfferLoads(const Client& client, std::span<const Order> orders, double seconds,
                        Results& results);

// Fails if the order was refused before its risk was worked out, since its time then means nothing.
absl::Status CheckWeighed(const Order& order, const Decision& decision);

}  // namespace plimsoll
