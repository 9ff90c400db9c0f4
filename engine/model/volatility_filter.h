#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "plimsoll/engine/model/volatility_model.h"

namespace plimsoll {

// The mean size of a standard normal variable.
inline constexpr double kMeanNormalSize = std::numbers::sqrt2 * std::numbers::inv_sqrtpi;

// What a residual adds to egarch's log variance.
inline double News(const VolatilityModel& model, double residual) {
  return (model.theta * residual) + (model.gamma * (std::abs(residual) - kMeanNormalSize));
}

// min(shock, 0), exactly, and with no branch for a random sign to defeat.
inline double NegativePart(double shock) { return (shock - std::abs(shock)) / 2; }

// A window of one-day changes as a model sees it.
struct Filtered {
  std::vector<double> shocks;     // eps: each change less its expected value
  std::vector<double> variances;  // sigma squared, known the day before
  double presample_variance = 0;  // the mean squared shock, which stands for all before the window
  std::vector<double> log_variances;  // for egarch only
};

// The expected change of the day after `changes` and `shocks`, which are equally long.
double ExpectedChange(const VolatilityModel& model, std::span<const double> changes,
                      std::span<const double> shocks);

Filtered Filter(const VolatilityModel& model, std::span<const double> changes);

// Each shock over its sigma.
std::vector<double> Residuals(const Filtered& filtered);

// The root of the expected variance on each of the next `days`.
std::vector<double> Forecast(const VolatilityModel& model, const Filtered& filtered, size_t days);

}  // namespace plimsoll
