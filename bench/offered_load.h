#pragma once

#include <span>

#include "plimsoll/bench/results.h"
#include "plimsoll/clients/cpp/gateway_client.h"

// Checks that fall due at a steady rate, and are timed from then. So a stall counts against every
// one that it holds up. The rate doubles until the server falls behind.
namespace plimsoll {

// All that are due go down the pipeline together.
absl::Status OfferLoads(const GatewayClient& client, std::span<const Order> orders, double seconds,
                        Results& results);
// One at a time.
absl::Status OfferLoads(const Client& client, std::span<const Order> orders, double seconds,
                        Results& results);

// A time means nothing if the order was refused unweighed.
absl::Status CheckWeighed(const Order& order, const Decision& decision);

}  // namespace plimsoll
