#pragma once

#include <variant>

#include "plimsoll/engine/ledger/answers.h"

// What goes through the binary gateway.
namespace plimsoll {

// An order to weigh and not to place.
struct OrderCheck {
  Order order;
};

using GatewayCommand = std::variant<OrderCheck, Order, Amendment, Cancellation, Fill>;
using GatewayAnswer = std::variant<Decision, CancelResult, TradeResult>;

}  // namespace plimsoll
