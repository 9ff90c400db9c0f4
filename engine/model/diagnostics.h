#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "plimsoll/engine/model/fit.h"

namespace plimsoll {

// An Estimate is one parameter of a fitted model.
struct Estimate {
  std::string_view name;  // This is the parameter's key in the market file.
  size_t lag = 0;         // It counts from 1, and is zero for a parameter that is not a list.
  double value = 0;
  // The standard error comes from the likelihood's curvature at its maximum. It is empty for a
  // parameter that is fixed or lies on a bound, and for every parameter if the maximum is too flat.
  std::optional<double> standard_error;
};

// Returns every parameter of the fit. `changes` must be those that it was fitted to.
std::vector<Estimate> Estimates(const Fit& fit, std::span<const double> changes);

// The Ljung-Box test asks whether a series is autocorrelated. A good model leaves no
// autocorrelation in its residuals or in their squares.
struct LjungBox {
  size_t lags = 0;
  double statistic = 0;
  double p_value = 0;  // A small value means that the series is autocorrelated.
};

// Tests `values` over 10 + `fitted` lags. `fitted` counts the model's coefficients that have
// already removed some autocorrelation, so the test always has ten degrees of freedom.
LjungBox TestLjungBox(std::span<const double> values, size_t fitted);

}  // namespace plimsoll
