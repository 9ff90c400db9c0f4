#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// The initial margin on one contract held alone, and the prices that it was worked out at.
struct BaseMargin {
  std::string instrument;
  Money buy;
  Money sell;
  std::optional<Money> synthetic;  // For a sold option together with the future that covers it.
  Decimal settlement_price;
  std::optional<Decimal> lower_limit;  // Only a future has price limits.
  std::optional<Decimal> upper_limit;

  bool operator==(const BaseMargin&) const = default;
};

}  // namespace plimsoll
