#pragma once

#include <absl/container/inlined_vector.h>

#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/otc/leg.h"
#include "plimsoll/engine/vector/blend.h"

// The over-the-counter products: the fields that each takes, and the legs that it is made of.
// Nothing else in the engine needs to know one product from another in order to price it.
namespace plimsoll {

// A leg's weight for each unit of notional is constant + per_level x (the rate or price). For an FX
// forward that buys dollars for euros, the dollar leg is {1, 0} and the euro leg is {0, -1}.
struct WeightedLeg {
  Leg leg;
  double constant = 0;
  double per_level = 0;
  bool is_spread = false;  // The leg pays the spread over the floating leg before it.
};

// One term of a blend is kept free for the variation margin.
using WeightedLegs = absl::InlinedVector<WeightedLeg, Blend::kMostTerms - 1>;

// Gives the form of the deal's product, or null if it is not traded over the counter.
const ProductForm* OtcFormOf(const Deal& deal);

// The functions below need a valid deal.

// The calendar that the deal names, or else that of its currency, joined with that of the currency
// it is exchanged for.
absl::StatusOr<DealCalendar> CalendarOf(const MarketData& market, const Deal& deal,
                                        size_t changes_seen);

// Resolves a new deal's dates, and which of its flows count as settled. Its size and level are left
// at zero.
absl::StatusOr<ResolvedTerms> ResolveDates(const MarketData& market, const Deal& deal);

// ResolvedTerms::settled_through, or what stands for it in a deal of stored format 1 or 2.
Date SettledThrough(const MarketData& market, const DealCalendar& calendar,
                    const ResolvedTerms& resolved);

// Takes a deal apart into legs. A leg of kind kCash is a premium that has not been paid yet.
absl::StatusOr<WeightedLegs> LegsOf(const MarketData& market, const Deal& deal,
                                    const ResolvedTerms& resolved);

}  // namespace plimsoll
