#pragma once

#include <cstddef>
#include <span>

#include "plimsoll/engine/vector/ticks.h"

// These kernels check an order that is margined on a grid of prices and volatilities, as
// docs/listed.md describes. A row has one result for each scenario of the grid, and may have any
// length and alignment.
namespace plimsoll {

// Works out an open order's losses from the results of one contract:
//   out = min(0, round(quantity x results) + gain)
// `largest` is the largest absolute value in `results`.
void RoundLosses(std::span<Ticks> out, const double* results, double largest, double quantity,
                 Ticks gain);

// These are the rows that an order affects, before the order. A group is one future with its
// options. Its results are capped at a ceiling, and then added into its section's and its broker's.
struct GridRows {
  const Ticks* group;    // These results are not yet capped.
  const Ticks* section;  // This is `group` itself if the group is in no spread.
  const Ticks* broker;
  // These are the group's ceilings before and after the order. A ceiling is minus the minimum
  // margin on the group's short options, so with none it is zero and only drops gains.
  Ticks ceiling_before = 0;
  Ticks ceiling_after = 0;
};

// These are the lowest results over the grid, before and after an order. None is above zero.
struct WorstResults {
  Ticks section_before = 0;
  Ticks section_after = 0;
  Ticks broker_after = 0;

  bool operator==(const WorstResults&) const = default;
};

// Finds the worst results if `change` were added to the group, without changing any row. In each
// scenario the section and the broker move by
//   min(group + change, ceiling_after) - min(group, ceiling_before)
WorstResults FindWorst(const GridRows& rows, std::span<const Ticks> change);

}  // namespace plimsoll
