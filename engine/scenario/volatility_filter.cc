#include "plimsoll/engine/scenario/volatility_filter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace plimsoll {
namespace {

// The mean size of a standard normal variable.
constexpr double kMeanSize = std::numbers::sqrt2 * std::numbers::inv_sqrtpi;

// sum weights(i) past(-i), with `before` for the days that `past` does not reach.
double Lagged(std::span<const double> weights, std::span<const double> past, double before) {
  double sum = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * (i < past.size() ? past[past.size() - 1 - i] : before);
  }
  return sum;
}

double News(const VolatilityModel& model, double residual) {
  return (model.theta * residual) + (model.gamma * (std::abs(residual) - kMeanSize));
}

// The variances of `days` days. Past the known shocks, a squared shock counts as its variance.
std::vector<double> SquareRecursion(const VolatilityModel& model, const Filtered& known,
                                    size_t days) {
  const std::vector<double>& alpha_down =
      model.variance == VarianceModel::kGjr ? model.alpha_down : model.alpha;
  std::vector<double> variances;
  variances.reserve(days);
  for (size_t t = 0; t < days; ++t) {
    double variance = model.omega + Lagged(model.beta, variances, known.presample_variance);
    for (size_t i = 0; i < model.alpha.size(); ++i) {
      if (i < t && t - 1 - i < known.shocks.size()) {
        const double shock = known.shocks[t - 1 - i];
        variance += (shock < 0 ? alpha_down[i] : model.alpha[i]) * shock * shock;
      } else {
        variance += (model.alpha[i] + alpha_down[i]) / 2 *
                    (i < t ? variances[t - 1 - i] : known.presample_variance);
      }
    }
    variances.push_back(variance);
  }
  return variances;
}

// The same for egarch. Past the known shocks there is no news; Forecast adds its effect.
std::vector<double> LogRecursion(const VolatilityModel& model, const Filtered& known, size_t days) {
  const double presample = std::log(known.presample_variance);
  std::vector<double> variances;
  std::vector<double> logs;
  std::vector<double> news;
  for (auto* list : {&variances, &logs, &news}) list->reserve(days);
  for (size_t t = 0; t < days; ++t) {
    logs.push_back(model.omega + Lagged(model.alpha, news, News(model, 0)) +
                   Lagged(model.beta, logs, presample));
    const double sigma = std::exp(logs.back() / 2);
    variances.push_back(sigma * sigma);
    news.push_back(t < known.shocks.size() ? News(model, known.shocks[t] / sigma) : 0);
  }
  return variances;
}

std::vector<double> Variances(const VolatilityModel& model, const Filtered& known, size_t days) {
  return model.variance == VarianceModel::kEgarch ? LogRecursion(model, known, days)
                                                  : SquareRecursion(model, known, days);
}

// Each future day's news enters a later log variance with a fixed weight, and the draws are
// independent, so the expected variance gains one factor E[exp(weight x news)] for each.
void AddFutureNews(const VolatilityModel& model, const Filtered& filtered,
                   std::span<double> variances) {
  const std::vector<double> residuals = Residuals(filtered);
  std::vector<double> weights;
  double growth = 1;
  for (size_t day = 1; day < variances.size(); ++day) {
    weights.push_back((day <= model.alpha.size() ? model.alpha[day - 1] : 0) +
                      Lagged(model.beta, weights, 0));
    double sum = 0;
    for (const double residual : residuals) sum += std::exp(weights.back() * News(model, residual));
    growth *= sum / static_cast<double>(residuals.size());
    variances[day] *= growth;
  }
}

}  // namespace

double ExpectedChange(const VolatilityModel& model, std::span<const double> changes,
                      std::span<const double> shocks) {
  return model.mean + Lagged(model.ar, changes, 0) + Lagged(model.ma, shocks, 0);
}

Filtered Filter(const VolatilityModel& model, std::span<const double> changes) {
  Filtered filtered;
  filtered.shocks.reserve(changes.size());
  double squares = 0;
  for (size_t t = 0; t < changes.size(); ++t) {
    const double shock = changes[t] - ExpectedChange(model, changes.first(t), filtered.shocks);
    filtered.shocks.push_back(shock);
    squares += shock * shock;
  }
  filtered.presample_variance = squares / static_cast<double>(changes.size());
  filtered.variances = Variances(model, filtered, changes.size());
  return filtered;
}

std::vector<double> Residuals(const Filtered& filtered) {
  std::vector<double> residuals = filtered.shocks;
  for (size_t t = 0; t < residuals.size(); ++t) {
    // On a flat stretch the variance can reach zero, and then no shock is no surprise.
    if (residuals[t] != 0) residuals[t] /= std::sqrt(filtered.variances[t]);
  }
  return residuals;
}

std::vector<double> Forecast(const VolatilityModel& model, const Filtered& filtered, size_t days) {
  const std::vector<double> all = Variances(model, filtered, filtered.shocks.size() + days);
  std::vector<double> ahead(all.end() - static_cast<std::ptrdiff_t>(days), all.end());
  if (model.variance == VarianceModel::kEgarch) AddFutureNews(model, filtered, ahead);
  for (double& variance : ahead) variance = std::sqrt(variance);
  return ahead;
}

}  // namespace plimsoll
