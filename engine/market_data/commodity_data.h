#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/bound.h"
#include "plimsoll/engine/market_data/instrument_price.h"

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

// What a shift moves: a commodity's prices or its swap rates.
enum class ShiftKind : uint8_t { kPrice, kSwap };

constexpr Names<ShiftKind, 2> NamesOf(ShiftKind /*tag*/) {
  return {{{ShiftKind::kPrice, "price"}, {ShiftKind::kSwap, "swap"}}};
}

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

// A commodity's spot price is set under the name "commodity.NAME".
inline constexpr std::string_view kCommodityPrefix = "commodity.";

// Visits each commodity's spot price.
void ForEachPriceIn(std::vector<Commodity>& commodities, const PriceVisitor& visit);

// Finds the spot price of the commodity that FindByName gives for `name`. Fails if there is none,
// or if `value` is not positive or is too large.
absl::StatusOr<InstrumentPrice> FindPriceToSet(std::vector<Commodity>& commodities,
                                               std::string_view name, Decimal value);

}  // namespace plimsoll
