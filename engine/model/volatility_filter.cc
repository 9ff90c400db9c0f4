#include "plimsoll/engine/model/volatility_filter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/model/lags.h"

namespace plimsoll {
namespace {

// Returns the variances of the first `days` days under garch, gjr or ewma. For a day beyond the
// known shocks, the expected squared shock is that day's variance.
std::vector<double> GarchVariances(const VolatilityModel& model, const Filtered& known,
                                   size_t days) {
  const std::vector<double>& alpha_down =
      model.variance == VarianceModel::kGjr ? model.alpha_down : model.alpha;
  const std::span<const double> shocks = known.shocks;
  std::vector<double> variances(days, model.omega);
  std::vector<double> both_ways;
  for (size_t i = 0; i < model.alpha.size(); ++i) {
    const double up = model.alpha[i];
    const double down = alpha_down[i];
    both_ways.push_back((up + down) / 2);
    for (size_t t = 0; t <= i && t < days; ++t)
      variances[t] += both_ways[i] * known.presample_variance;
    for (size_t t = i + 1; t < std::min(days, shocks.size() + i + 1); ++t) {
      const double fall = NegativePart(shocks[t - 1 - i]);
      const double rise = shocks[t - 1 - i] - fall;
      variances[t] += (up * rise * rise) + (down * fall * fall);
    }
  }
  const std::span<double> all = variances;
  const size_t settled = std::min(days, shocks.size() + 1);
  RecurForward(all.first(settled), model.beta, known.presample_variance);
  for (size_t t = settled; t < days; ++t) {
    all[t] += LaggedSum(model.beta, all.first(t), known.presample_variance) +
              LaggedSum(both_ways, all.first(t).subspan(shocks.size()), 0);
  }
  return variances;
}

// Returns the variances of the first `days` days under egarch, and puts their logarithms in `logs`,
// which must be empty. Beyond the known shocks the news is zero; AddFutureNews corrects for that.
std::vector<double> EgarchVariances(const VolatilityModel& model, const Filtered& known,
                                    size_t days, std::vector<double>& logs) {
  const double presample = portable::Log(known.presample_variance);
  std::vector<double> variances;
  std::vector<double> news;
  for (auto* list : {&variances, &logs, &news}) list->reserve(days);
  for (size_t t = 0; t < days; ++t) {
    logs.push_back(model.omega + LaggedSum(model.alpha, news, News(model, 0)) +
                   LaggedSum(model.beta, logs, presample));
    const double sigma = portable::Exp(logs.back() / 2);
    variances.push_back(sigma * sigma);
    news.push_back(t < known.shocks.size() ? News(model, known.shocks[t] / sigma) : 0);
  }
  return variances;
}

std::vector<double> Variances(const VolatilityModel& model, const Filtered& known, size_t days,
                              std::vector<double>& logs) {
  return model.variance == VarianceModel::kEgarch ? EgarchVariances(model, known, days, logs)
                                                  : GarchVariances(model, known, days);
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
                      LaggedSum(model.beta, weights, 0));
    double sum = 0;
    for (const double residual : residuals)
      sum += portable::Exp(weights.back() * News(model, residual));
    growth *= sum / static_cast<double>(residuals.size());
    variances[day] *= growth;
  }
}

}  // namespace

double ExpectedChange(const VolatilityModel& model, std::span<const double> changes,
                      std::span<const double> shocks) {
  return model.mean + LaggedSum(model.ar, changes, 0) + LaggedSum(model.ma, shocks, 0);
}

Filtered Filter(const VolatilityModel& model, std::span<const double> changes) {
  Filtered filtered;
  std::vector<double>& shocks = filtered.shocks;
  shocks.assign(changes.begin(), changes.end());
  for (double& shock : shocks) shock -= model.mean;
  for (size_t t = 0; t < shocks.size() && model.ar.size() + model.ma.size() > 0; ++t) {
    shocks[t] = changes[t] - ExpectedChange(model, changes.first(t), std::span(shocks).first(t));
  }
  const double squares = std::transform_reduce(shocks.begin(), shocks.end(), shocks.begin(), 0.0);
  filtered.presample_variance = squares / static_cast<double>(changes.size());
  filtered.variances = Variances(model, filtered, changes.size(), filtered.log_variances);
  return filtered;
}

std::vector<double> Residuals(const Filtered& filtered) {
  std::vector<double> residuals = filtered.shocks;
  for (size_t t = 0; t < residuals.size(); ++t) {
    // Where a series is flat its variance can reach zero. A zero shock then gives a zero residual,
    // and not 0 / 0.
    if (residuals[t] != 0) residuals[t] /= std::sqrt(filtered.variances[t]);
  }
  return residuals;
}

std::vector<double> Forecast(const VolatilityModel& model, const Filtered& filtered, size_t days) {
  std::vector<double> logs;
  const std::vector<double> all = Variances(model, filtered, filtered.shocks.size() + days, logs);
  std::vector<double> ahead(all.end() - static_cast<std::ptrdiff_t>(days), all.end());
  if (model.variance == VarianceModel::kEgarch) AddFutureNews(model, filtered, ahead);
  for (double& variance : ahead) variance = std::sqrt(variance);
  return ahead;
}

}  // namespace plimsoll
