#pragma once

#include <filesystem>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Where the reference market's history comes from.
struct HistorySource {
  bool IsReal() const { return std::filesystem::exists(published / "rub_zero_curve.csv"); }

  std::filesystem::path published;  // a folder of real market data, used if it is there
  std::filesystem::path sample;     // the folder of the synthetic sample
};

// 2,500 historical, 10,000 FHS, 50 hypothetical and 20 event scenarios at 99%, with concentration
// levels. The base is RUB, USD has a curve, and the one index is on the rouble curve. It lists 50
// futures with 100 options each, on a grid of 29 prices by 3 volatilities, and has one commodity.
absl::StatusOr<MarketDefinition> ReferenceMarket(const HistorySource& source);

// The same, with what a desk's other products need: a six-month index on a curve of its own, an
// overnight index in each currency, and a curve that discounts roubles under a dollar CSA.
absl::StatusOr<MarketDefinition> DeskMarket(const HistorySource& source);

}  // namespace plimsoll
