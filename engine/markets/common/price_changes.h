#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// The two kinds of change of market. Only a clearing moves the date and settles.
enum class SessionKind : uint8_t { kIntraday, kClearing };

// One price in the running market and in the next, with the range that today's margins cover.
struct PriceChange {
  std::string name;
  double before = 0;
  double after = 0;
  double low = 0;
  double high = 0;
  std::string_view bound;             // What a warning calls `low` and `high`.
  FactorKind kind = FactorKind::kFx;  // A price of any kind other than kFx is shown in percent.
  // A price with no `largest_move` of its own, such as an option's, takes that of `bounded_as`. A
  // relative bound is then a share of `bounded_price`.
  std::string bounded_as;
  std::optional<double> bounded_price;
};

// How one market's own prices differ in the next snapshot, for the operator's review.
struct PriceChanges {
  std::vector<PriceChange> changes;
  std::vector<std::string> warnings;
  std::vector<std::string> refusals;  // Each stops the change, unless the operator forces it.
  std::vector<std::string> unmoved;   // Names whose price is the same, which is odd on a new day.
};

}  // namespace plimsoll
