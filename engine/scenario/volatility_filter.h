#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/scenario/volatility_model.h"

namespace plimsoll {

// A window of one-day changes as a model sees it.
struct Filtered {
  std::vector<double> shocks;     // eps: each change less its expected value
  std::vector<double> variances;  // sigma squared, known the day before
  double presample_variance = 0;  // the mean squared shock, which stands for all before the window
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
