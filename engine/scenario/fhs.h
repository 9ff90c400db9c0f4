#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

struct FactorForecast {
  VolatilityModel model;
  std::string fallback;              // why the model is ewma, if its fit failed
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

// Keeps the models of a built set for later builds, which then fit nothing.
void PinModels(std::span<const std::optional<FactorForecast>> forecasts, FhsSettings& settings);

}  // namespace plimsoll
