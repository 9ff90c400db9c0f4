#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// What one contract needs alone, and the prices that this was worked out at.
struct BaseMargin {
  std::string instrument;
  Money buy;
  Money sell;
  std::optional<Money> synthetic;  // a sold option with the future that covers it
  Decimal settlement_price;
  std::optional<Decimal> lower_limit;  // of a future's orders
  std::optional<Decimal> upper_limit;

  bool operator==(const BaseMargin&) const = default;
};

}  // namespace plimsoll
