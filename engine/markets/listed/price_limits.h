#pragma once

#include <optional>

#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// A future's prices as they stand, after its widenings.
struct PriceLimits {
  Decimal settlement_price;
  Decimal lower;
  Decimal upper;

  bool operator==(const PriceLimits&) const = default;
};

PriceLimits LimitsOf(const Future& future);

// Errors start with the name of the field at fault.
absl::Status CheckFuture(const Future& future);
// The smallest limit that the future's `min_margin` allows at its price.
Decimal LeastLimit(const Future& future);

// Moves one limit out to `price`, or by default by half the opening limit.
absl::Status Widen(Future& future, Bound side, std::optional<Decimal> price);

}  // namespace plimsoll
