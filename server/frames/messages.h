#pragma once

#include <variant>

#include "plimsoll/engine/ledger/answers.h"

// The commands and answers that the binary gateway carries.
namespace plimsoll {

// Asks for the decision on an order, without placing it.
struct OrderCheck {
  Order order;
};

using GatewayCommand = std::variant<OrderCheck, Order, Amendment, Cancellation, Fill>;
using GatewayAnswer = std::variant<Decision, CancelResult, TradeResult>;

}  // namespace plimsoll
