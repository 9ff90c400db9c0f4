#pragma once

#include <absl/container/inlined_vector.h>

#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/otc/leg.h"
#include "plimsoll/engine/vector/blend.h"

namespace plimsoll {

// A leg's weight for each unit of notional is constant + per_level x (the rate or price).
struct WeightedLeg {
  Leg leg;
  double constant = 0;
  double per_level = 0;
};

// A blend keeps one term free for the margin.
using WeightedLegs = absl::InlinedVector<WeightedLeg, Blend::kMostTerms - 1>;

// Takes a valid deal apart into legs, on the strike's dates. A cash leg is an unpaid premium.
absl::StatusOr<WeightedLegs> LegsOf(const MarketData& market, const Deal& deal,
                                    const ResolvedTerms& resolved);

}  // namespace plimsoll
