#pragma once

#include <optional>

#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// A future's prices after its widenings. The first widening on a side moves only that limit. From
// the second on, the settlement price follows, one opening limit inside the new one. So if a future
// opens at 100 with a limit of 10, widening the upper limit to 115 and then to 120 makes it 110.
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
