#include "plimsoll/engine/model/volatility_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace plimsoll {
namespace {

double Sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

absl::Status ValidateGarch(const VolatilityModel& model) {
  if (model.omega < 0) return BadInput("omega: must not be negative");
  for (const auto& [key, values] : {std::pair{"alpha", &model.alpha},
                                    {"alpha_down", &model.alpha_down},
                                    {"beta", &model.beta}}) {
    if (std::ranges::any_of(*values, [](double value) { return value < 0; })) {
      return BadInput("{}: must not be negative", key);
    }
  }
  const bool two_sided = model.variance == VarianceModel::kGjr;
  if (two_sided && model.alpha_down.size() != model.alpha.size()) {
    return BadInput("alpha_down: must have as many values as alpha");
  }
  const double persistence =
      Sum(model.beta) +
      (two_sided ? (Sum(model.alpha) + Sum(model.alpha_down)) / 2 : Sum(model.alpha));
  if (persistence > 1 + 1e-9) {
    return BadInput("alpha and beta: add up to {:.6g}; above 1 the variance explodes", persistence);
  }
  if (model.omega == 0 && persistence < 1 - 1e-9) {
    return BadInput(
        "omega: must be positive unless alpha and beta add up to 1, or the variance "
        "dies away");
  }
  return absl::OkStatus();
}

}  // namespace

std::string Describe(const VolatilityModel& model) {
  const std::string mean = model.ar.empty() && model.ma.empty()
                               ? ""
                               : fmt::format("arma({},{}) ", model.ar.size(), model.ma.size());
  if (model.variance == VarianceModel::kEwma)
    return fmt::format("{}ewma({:.4g})", mean, model.beta.front());
  return fmt::format("{}{}({},{})", mean, NameOf(model.variance), model.alpha.size(),
                     model.beta.size());
}

bool IsStationary(std::span<const double> coefficients) {
  // Running Levinson's recursion backward gives the partial autocorrelations, which must all lie
  // strictly between -1 and 1.
  std::vector<double> current(coefficients.begin(), coefficients.end());
  while (!current.empty()) {
    const double partial = current.back();
    if (!(std::abs(partial) < 1)) return false;
    current.pop_back();
    const std::vector<double> reversed(current.rbegin(), current.rend());
    for (size_t i = 0; i < current.size(); ++i) {
      current[i] = (current[i] + (partial * reversed[i])) / (1 - (partial * partial));
    }
  }
  return true;
}

absl::Status Validate(const VolatilityModel& model) {
  if (model.alpha.empty()) return BadInput("alpha: needs at least one value");
  if (!IsStationary(model.ar)) return BadInput("ar: is not stationary, so the mean explodes");
  std::vector<double> inverted = model.ma;
  for (double& value : inverted) value = -value;
  if (!IsStationary(inverted)) return BadInput("ma: is not invertible, so the residuals explode");
  if (model.variance != VarianceModel::kEgarch) return ValidateGarch(model);
  if (model.alpha.front() != 1) return BadInput("alpha: the first value must be 1 for egarch");
  if (!IsStationary(model.beta)) {
    return BadInput("beta: is not stationary, so the variance explodes");
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
