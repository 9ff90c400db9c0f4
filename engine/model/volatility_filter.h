#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "plimsoll/engine/model/volatility_model.h"

// Filtering runs a model over a window of one-day changes, to find each day's shock and variance.
// The symbols are those of volatility_model.h.
namespace plimsoll {

// This is sqrt(2 / pi), the mean absolute value of a standard normal variable.
inline constexpr double kMeanNormalSize = std::numbers::sqrt2 * std::numbers::inv_sqrtpi;

// Returns egarch's news term, through which a residual moves the later log variances. theta weighs
// the residual's sign, and gamma its size.
inline double News(const VolatilityModel& model, double residual) {
  return (model.theta * residual) + (model.gamma * (std::abs(residual) - kMeanNormalSize));
}

// Returns exactly min(shock, 0). It has no branch, since a shock's sign cannot be predicted.
inline double NegativePart(double shock) { return (shock - std::abs(shock)) / 2; }

// Each list here has one element for each day of the window.
struct Filtered {
  std::vector<double> shocks;     // A shock, eps, is the day's change less its expected value.
  std::vector<double> variances;  // A variance, sigma^2, depends only on earlier days.
  // This is the window's mean squared shock. It stands in for the variances and squared shocks of
  // the days before the window.
  double presample_variance = 0;
  std::vector<double> log_variances;  // Only egarch fills these in.
};

// Returns the expected change on the day after those of `changes` and `shocks`, which must be
// equally long.
double ExpectedChange(const VolatilityModel& model, std::span<const double> changes,
                      std::span<const double> shocks);

Filtered Filter(const VolatilityModel& model, std::span<const double> changes);

// Returns each shock divided by its day's volatility. A shock of -2% at a volatility of 1% gives
// -2.
std::vector<double> Residuals(const Filtered& filtered);

// Returns the volatility on each of the `days` days after the window, as the square root of the
// expected variance.
std::vector<double> Forecast(const VolatilityModel& model, const Filtered& filtered, size_t days);

}  // namespace plimsoll
