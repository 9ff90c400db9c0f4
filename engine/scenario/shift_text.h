#pragma once

#include <algorithm>
#include <string_view>

#include "plimsoll/engine/scenario/settings.h"

// These functions read shifts as a market file or a stress test states them.
namespace plimsoll {

// Reads a relative shift such as "+15%" as 0.15, or an absolute one such as "-150bp" as -0.015. The
// text must have no space around it.
absl::StatusOr<double> ParseShiftSize(std::string_view text, Change kind);

// An interest rate is shifted by basis points, and any other factor by a percentage of its value.
inline Change ShiftChangeOf(const Factor& factor) {
  return factor.kind == FactorKind::kRate ? Change::kAbsolute : Change::kRelative;
}

// Returns how specific a name is: 0 for "curve", and 2 for "curve.USD.5Y". Where several names
// cover a factor, the deepest wins.
inline ptrdiff_t DepthOf(const std::string& name) { return std::ranges::count(name, '.'); }

}  // namespace plimsoll
