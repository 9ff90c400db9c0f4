#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "plimsoll/engine/scenario/layout.h"

namespace plimsoll {

// Where the scenarios of a segment's tail lie in the vector, the worst first. Of two equal results,
// the earlier counts as the worse.
inline std::vector<size_t> TailPlaces(const Segment& segment, std::span<const Ticks> results) {
  std::vector<size_t> places(segment.count);
  std::iota(places.begin(), places.end(), segment.begin);
  const size_t rank = segment.measure.rank();
  std::ranges::partial_sort(places, places.begin() + static_cast<ptrdiff_t>(rank), {},
                            [&](size_t place) { return std::pair(results[place], place); });
  places.resize(rank);
  return places;
}

// The sum of result_at(place) over a tail's places, each times its weight in the measure, in nanos.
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

}  // namespace plimsoll
