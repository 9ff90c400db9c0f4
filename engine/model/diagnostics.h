#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "plimsoll/engine/model/fit.h"

namespace plimsoll {

struct Estimate {
  std::string_view name;  // as in the market file
  size_t lag = 0;         // from 1; zero for a parameter that is no list
  double value = 0;
  // From the likelihood's curvature. Empty for a parameter that is fixed or lies on a bound, and
  // for all where the maximum is too flat to have one.
  std::optional<double> standard_error;
};

// Every parameter that the fit's form has. `changes` are those that it was fitted to.
std::vector<Estimate> Estimates(const Fit& fit, std::span<const double> changes);

struct LjungBox {
  size_t lags = 0;
  double statistic = 0;
  double p_value = 0;  // a small one says that autocorrelation is left
};

// Over ten lags more than the `fitted` coefficients that have already taken some out.
LjungBox TestLjungBox(std::span<const double> values, size_t fitted);

}  // namespace plimsoll
