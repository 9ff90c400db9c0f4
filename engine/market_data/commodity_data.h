#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/bound.h"
#include "plimsoll/engine/market_data/instrument_price.h"

// This header has the commodity market's parameters as they are read, and says how its prices are
// set by name. docs/commodities.md explains the parameters, and engine/markets/commodity uses them.
namespace plimsoll {

// A position is charged in three tiers, called levels, and the larger tiers have higher rates.
inline constexpr size_t kRiskLevels = 3;
inline constexpr size_t kMostTerms = 50;
inline constexpr int kLongestTermDays = 36'500;

using ByLevel = std::array<double, kRiskLevels>;

// A key term gives the rates for delivery in `days` days. They are in percent a year, linear
// between key terms and flat beyond them.
struct KeyTerm {
  int days = 0;
  double swap = 0;  // The swap rate is the cost of carry, which gives the forward price.
  ByLevel risk{};   // The margin covers a move of the swap rate by this much.
};

// A shift moves one bound of a corridor outward during the day, and raises the margin to match. It
// applies either to a commodity's prices or to its swap rates.
enum class ShiftKind : uint8_t { kPrice, kSwap };

constexpr Names<ShiftKind, 2> NamesOf(ShiftKind /*tag*/) {
  return {{{ShiftKind::kPrice, "price"}, {ShiftKind::kSwap, "swap"}}};
}

struct AppliedShift {
  ShiftKind kind = ShiftKind::kPrice;
  Bound side = Bound::kUpper;
  int days = 0;
  double size = 0;  // The bound moves by this share of the corridor's width at the day's opening.
};

// These are one commodity's risk parameters. A range is the move that margin must cover, and a
// corridor is the band within which orders are accepted. The short names are the rule book's.
struct Commodity {
  std::string name;
  double price = 0;        // This is the spot price, P.
  ByLevel margin_rates{};  // At a rate S, the market range is P (1 - S) to P (1 + S).
  // Levels 2 and 3 start at these quantities.
  std::array<double, kRiskLevels - 1> concentration_limits{};
  double x = 1;      // The market range is divided by this to give its part of a price corridor.
  double swapx = 1;  // The interest range is divided by this in both kinds of corridor.
  double w = 0;      // A quote within this share of a price corridor's end proposes a shift.
  double swapw = 0;  // A quote within this share of a swap corridor's end proposes a shift.
  Decimal shift;     // A shift has this size unless another is given.
  double penalty_rate = 0;           // A failed delivery is charged this, in percent a year.
  std::vector<KeyTerm> terms;        // The shortest comes first.
  std::vector<AppliedShift> shifts;  // These were made since the last clearing, oldest first.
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
