#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

struct FactorForecast {
  VolatilityModel model;
  std::vector<double> volatilities;  // on each day of the horizon, within the limits
};

struct FhsSet {
  // Both by factor, and empty for one that stands still.
  std::vector<std::vector<double>> changes;
  std::vector<std::optional<FactorForecast>> forecasts;
  std::vector<std::string> warnings;
};

// Filtered historical simulation: past residuals, scaled by the forecast of volatility.
absl::StatusOr<FhsSet> BuildFhs(const MarketData& market, const FhsSettings& settings);

}  // namespace plimsoll
