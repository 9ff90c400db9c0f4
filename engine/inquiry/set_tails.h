#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

// The places in a vector of a segment's tail, the worst first. Of equal results the earlier counts
// as the worse.
std::vector<size_t> TailPlaces(const Segment& segment, std::span<const Ticks> results);

// The sum of the results at those places, each times its weight in nanos.
template <typename ResultAt>
Int128 WeightedSum(const Segment& segment, std::span<const size_t> places,
                   const ResultAt& result_at) {
  Int128 sum = 0;
  for (size_t i = 0; i < places.size(); ++i) {
    const Int128 weight = segment.measure.WeightAt(i).nanos();
    if (weight != 0) sum += weight * result_at(places[i]);
  }
  return sum;
}

// One for each segment, with at most `shown` scenarios.
std::vector<SetTail> DescribeTails(const Market& market, std::span<const Ticks> results,
                                   size_t shown);

}  // namespace plimsoll
