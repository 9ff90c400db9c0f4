#pragma once

#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/core/names.h"

// The model folder describes how a risk factor's volatility changes from day to day, which filtered
// historical simulation needs. It works on plain lists of one-day changes, and knows nothing of
// markets. docs/models.md explains the models to users.
//
// This header has a model with its parameters, and model_form.h has one that is still to be fitted.
// volatility_filter.h runs a model over a history and forecasts from it. fit.h finds the
// parameters, by maximising likelihood.h over search_space.h. diagnostics.h says how good a fit is.
namespace plimsoll {

enum class VarianceModel : uint8_t { kEwma, kGarch, kGjr, kEgarch };

constexpr Names<VarianceModel, 4> NamesOf(VarianceModel /*tag*/) {
  return {{{VarianceModel::kEwma, "ewma"},
           {VarianceModel::kGarch, "garch"},
           {VarianceModel::kGjr, "gjr"},
           {VarianceModel::kEgarch, "egarch"}}};
}

// This is the default decay of ewma: yesterday's variance keeps 94% of the weight.
inline constexpr double kDefaultLambda = 0.94;

// A VolatilityModel splits each day's change R into an expected part and a shock, eps, whose
// volatility is sigma. The residual is e = eps / sigma.
//
//   R(t) = mean + sum ar(i) R(t-i) + sum ma(i) eps(t-i) + eps(t)
//
//   garch   sigma^2(t) = omega + sum alpha(i) eps^2(t-i) + sum beta(i) sigma^2(t-i)
//   gjr     as garch, with alpha_down(i) in place of alpha(i) after a negative shock
//   ewma    as garch, with omega = 0, alpha = 1 - lambda and beta = lambda
//   egarch  ln sigma^2(t) = omega + sum alpha(i) news(t-i) + sum beta(i) ln sigma^2(t-i),
//           where news = theta e + gamma (|e| - sqrt(2 / pi))
//
// Each list starts at lag 1, and its length is the model's order.
struct VolatilityModel {
  static constexpr size_t kLongestLag = 10;

  static VolatilityModel Ewma(double lambda) {
    return {.variance = VarianceModel::kEwma, .alpha = {1 - lambda}, .beta = {lambda}};
  }

  VarianceModel variance = VarianceModel::kEwma;
  double mean = 0;
  std::vector<double> ar;
  std::vector<double> ma;
  double omega = 0;
  std::vector<double> alpha;
  std::vector<double> alpha_down;  // Only gjr uses it.
  std::vector<double> beta;
  double theta = 0;  // Only egarch uses theta and gamma.
  double gamma = 0;
  // The shape is Student's degrees of freedom or the GED's exponent, if the model was fitted with
  // such errors. No scenario depends on it.
  double shape = 0;
};

// Fails if the parameters could give a negative variance, or one that explodes or dies away. The
// error starts with the parameter's key in the market file.
absl::Status Validate(const VolatilityModel& model);

// Returns a short name for the model, such as "arma(1,0) gjr(1,1)".
std::string Describe(const VolatilityModel& model);

// Returns true if the recursion x(t) = sum coefficients(i) x(t-i) dies away from any start. For one
// lag, that means a coefficient between -1 and 1.
bool IsStationary(std::span<const double> coefficients);

}  // namespace plimsoll
