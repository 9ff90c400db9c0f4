#pragma once

#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/accounts/trades.h"

// An order may be checked, and is then placed. It may be amended, and it ends when it is cancelled
// or filled.
//
// OrderDecider finds what an order does to the limits, and rules.h decides it. While an order is
// open, its losses are reserved in the code's sums. Book describes each command for its callers.
namespace plimsoll {

absl::StatusOr<Decision> CheckOrder(const AccountHandle& account, const Deal& deal,
                                    Figures figures);
absl::StatusOr<Decision> PlaceOrder(const AccountHandle& account, const Order& order,
                                    Figures figures);

absl::StatusOr<const OrderState*> FindOrder(const AccountHandle& account, const OrderId& id);
inline Decision AsRetry(Decision first) {
  first.repeated = true;
  return first;
}

}  // namespace plimsoll
