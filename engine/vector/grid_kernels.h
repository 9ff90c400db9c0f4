#pragma once

#include <cstddef>
#include <span>

#include "plimsoll/engine/vector/ticks.h"

// The kernels on the rows of a listed group, which may have any length and alignment.
namespace plimsoll {

// out = min(0, round(quantity x results) + gain). `largest` is the greatest size among `results`.
void RoundLosses(std::span<Ticks> out, const double* results, double largest, double quantity,
                 Ticks gain);

struct GridRows {
  const Ticks* group;  // before the cut
  const Ticks* section;
  const Ticks* broker;
  // The cut takes the group's results down to these, which are zero or its short options' minimum.
  Ticks ceiling_before = 0;
  Ticks ceiling_after = 0;
};

// None is above zero.
struct WorstResults {
  Ticks section_before = 0;
  Ticks section_after = 0;
  Ticks broker_after = 0;

  bool operator==(const WorstResults&) const = default;
};

// With `change` added to the group, and what that does after the cut passed up to the other two.
WorstResults FindWorst(const GridRows& rows, std::span<const Ticks> change);

}  // namespace plimsoll
