#pragma once

#include <array>
#include <string>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/market_data/bound.h"

namespace plimsoll {

inline constexpr size_t kRiskLevels = 3;
inline constexpr size_t kMostTerms = 50;
inline constexpr int kLongestTermDays = 36'500;

using ByLevel = std::array<double, kRiskLevels>;

// Rates are in percent a year.
struct KeyTerm {
  int days = 0;
  double swap = 0;
  ByLevel risk{};
};

struct AppliedShift {
  ShiftKind kind = ShiftKind::kPrice;
  Bound side = Bound::kUpper;
  int days = 0;
  double size = 0;  // as a share of the opening width
};

// A commodity's risk parameters. The short names are the rule book's.
struct Commodity {
  std::string name;
  double price = 0;
  ByLevel margin_rates{};  // fractions of the price
  std::array<double, kRiskLevels - 1> concentration_limits{};
  double x = 1;      // a market range's width over its part of a price corridor
  double swapx = 1;  // the same for an interest range
  double w = 0;  // the share of a price corridor, at each end, in which a quote proposes a shift
  double swapw = 0;  // the same for a swap corridor
  Decimal shift;     // a shift's usual size
  double penalty_rate = 0;
  std::vector<KeyTerm> terms;        // shortest first
  std::vector<AppliedShift> shifts;  // since the last clearing, oldest first
};

}  // namespace plimsoll
