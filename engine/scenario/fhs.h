#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// A FactorForecast is the volatility model that one factor was simulated with, and its forecast.
struct FactorForecast {
  VolatilityModel model;
  std::string fallback;  // If the fit failed, this says why, and the model is an ewma.
  // This is the volatility on each day of the horizon, after the bounds of FactorSettings.
  std::vector<double> volatilities;
};

struct FhsSet {
  // changes[factor][scenario] is the change over the whole horizon. A factor with neither a history
  // nor a proxy has no changes and no forecast.
  std::vector<std::vector<double>> changes;
  std::vector<std::optional<FactorForecast>> forecasts;
  std::vector<std::string> warnings;
};

// Builds the set by filtered historical simulation (FHS), which rescales past changes to today's
// volatility. Each past one-day shock is divided by its own day's volatility, to give a residual. A
// scenario draws one past day for each day of the horizon, and multiplies its residual by the
// forecast. So a fall of 2% at a volatility of 1% becomes a fall of 3% at a forecast of 1.5%.
//
// All the factors of a group use the same draws, which keeps their correlation.
absl::StatusOr<FhsSet> BuildFhs(const MarketData& market, const FhsSettings& settings);

// Writes the models of a built set into `settings`, so that later builds use them and fit nothing.
void PinModels(std::span<const std::optional<FactorForecast>> forecasts, FhsSettings& settings);

}  // namespace plimsoll
