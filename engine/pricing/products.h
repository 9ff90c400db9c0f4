#pragma once

#include <absl/container/inlined_vector.h>

#include "plimsoll/engine/pricing/deal.h"
#include "plimsoll/engine/pricing/leg.h"
#include "plimsoll/engine/vector/blend.h"

namespace plimsoll {

// A leg's weight for each unit of notional is constant + per_level x (the rate or price).
struct WeightedLeg {
  Leg leg;
  double constant = 0;
  double per_level = 0;
};

using WeightedLegs = absl::InlinedVector<WeightedLeg, Blend::kMostTerms>;

// Takes a valid deal apart into legs, margin last if it has any. The dates are unadjusted.
absl::StatusOr<WeightedLegs> LegsOf(const MarketData& market, const Deal& deal, Date start,
                                    Date end);

}  // namespace plimsoll
