#pragma once

#include <algorithm>
#include <string_view>

#include "plimsoll/engine/scenario/settings.h"

// Shifts as a market file and a stress state them.
namespace plimsoll {

// "+15%" or "-150bp", as a fraction. The text has no space around it.
absl::StatusOr<double> ParseShiftSize(std::string_view text, Change kind);

// A rate moves by basis points, and the rest by percent.
inline Change ShiftKindOf(const Factor& factor) {
  return factor.kind == FactorKind::kRate ? Change::kAbsolute : Change::kRelative;
}

// Where several names cover a factor, the one with the most parts wins.
inline ptrdiff_t DepthOf(const std::string& name) { return std::ranges::count(name, '.'); }

}  // namespace plimsoll
