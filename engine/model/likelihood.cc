#include "plimsoll/engine/model/likelihood.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/model/lags.h"
#include "plimsoll/engine/model/statistics.h"
#include "plimsoll/engine/model/volatility_filter.h"

namespace plimsoll {
namespace {

using Values = std::span<const double>;

// Returns the sum of the values' logarithms. It takes logarithms of products, so that most values
// cost one multiplication.
double SumOfLogs(Values values) {
  constexpr size_t kRun = 16;
  const auto is_safe = [](double product) { return product > 1e-100 && product < 1e100; };
  double sum = 0;
  double carried = 1;
  for (size_t first = 0; first < values.size(); first += kRun) {
    const Values run = values.subspan(first, std::min(kRun, values.size() - first));
    const double product = std::reduce(run.begin(), run.end(), 1.0, std::multiplies());
    if (is_safe(product)) {
      carried *= product;
      if (!is_safe(carried)) sum += portable::Log(std::exchange(carried, 1));
    } else {
      for (const double value : run) sum += portable::Log(value);
    }
  }
  return sum + portable::Log(carried);
}

// These are the log likelihood's derivatives by each quantity. They are filled in backward: from
// the densities, through the variance, to the mean.
struct Slopes {
  std::vector<double> shocks;
  std::vector<double> log_variances;  // Each is taken with the other days' variances held fixed.
  double presample_variance = 0;
  VolatilityModel parameters;
};

// Returns the log likelihood, and sets its direct derivatives by the shocks, the log variances and
// the shape. For a density f, `pull` holds -z f'(z) / f(z) at each residual z.
double SumDensities(const VolatilityModel& model, Distribution distribution,
                    const Filtered& filtered, Slopes& slopes) {
  const double shape = model.shape;
  const auto days = static_cast<double>(filtered.shocks.size());
  // This is twice the log of the scale that gives unit variance.
  const double ged_log_scale =
      distribution == Distribution::kGed
          ? LogGamma(1 / shape) - LogGamma(3 / shape) - (2 / shape * std::numbers::ln2)
          : 0;
  // Each list is first worked out for the normal distribution, and then corrected for the others.
  const std::vector<double>& shocks = filtered.shocks;
  std::vector<double>& by_shock = slopes.shocks;
  std::vector<double> pull(shocks.size());
  for (size_t t = 0; t < shocks.size(); ++t) by_shock[t] = -shocks[t] / filtered.variances[t];
  for (size_t t = 0; t < shocks.size(); ++t) pull[t] = -shocks[t] * by_shock[t];
  double student_logs = 0;
  double ged_weighted_logs = 0;
  if (distribution == Distribution::kStudent) {
    std::vector<double> terms(shocks.size());
    for (size_t t = 0; t < shocks.size(); ++t) {
      terms[t] = 1 + (pull[t] / (shape - 2));
      const double bend = (shape + 1) / (shape - 2 + pull[t]);
      pull[t] *= bend;
      by_shock[t] *= bend;
    }
    student_logs = SumOfLogs(terms);
  }
  if (distribution == Distribution::kGed) {
    // The logarithms have a loop of their own, where the processor can overlap them because none
    // waits for an exponential.
    std::vector<double> logs(shocks.size());
    std::ranges::transform(pull, logs.begin(), portable::Log);
    for (size_t t = 0; t < shocks.size(); ++t) {
      if (pull[t] == 0) continue;
      const double log_size = (logs[t] - ged_log_scale) / 2;
      pull[t] = shape / 2 * portable::Exp(shape * log_size);
      by_shock[t] = -pull[t] / shocks[t];
      ged_weighted_logs += pull[t] * log_size;
    }
  }
  const double pulls = std::reduce(pull.begin(), pull.end());
  for (double& value : pull) value = (value - 1) / 2;
  slopes.log_variances = std::move(pull);

  double sum = -SumOfLogs(filtered.variances) / 2;
  if (distribution == Distribution::kNormal) {
    return sum - (pulls / 2) - (days / 2 * portable::Log(2 * std::numbers::pi));
  }
  if (distribution == Distribution::kStudent) {
    slopes.parameters.shape = ((days * (Digamma((shape + 1) / 2) - Digamma(shape / 2))) +
                               ((pulls - days) / (shape - 2)) - student_logs) /
                              2;
    return sum - ((shape + 1) / 2 * student_logs) +
           (days * (LogGamma((shape + 1) / 2) - LogGamma(shape / 2) -
                    (portable::Log(std::numbers::pi * (shape - 2)) / 2)));
  }
  const double scale_slope =
      ((3 * Digamma(3 / shape)) - Digamma(1 / shape) + (2 * std::numbers::ln2)) /
      (2 * shape * shape);
  slopes.parameters.shape =
      (days * ((1 / shape) + ((std::numbers::ln2 + Digamma(1 / shape)) / (shape * shape)))) +
      ((pulls - days) * scale_slope) - (ged_weighted_logs / shape);
  sum += days * (portable::Log(shape) - (ged_log_scale / 2) -
                 ((1 + (1 / shape)) * std::numbers::ln2) - LogGamma(1 / shape));
  return sum - (pulls / shape);
}

// Returns the sum of the slopes of the first `lag` + 1 days. Looking back that many days from them
// leads to before the window.
double PresampleSlope(Values slopes, size_t lag) {
  const Values early = slopes.first(std::min(lag + 1, slopes.size()));
  return std::accumulate(early.begin(), early.end(), 0.0);
}

// Returns the sum of slopes[t] x values[t - 1 - lag], with `before` for the values before the
// window.
double LaggedDotProduct(Values slopes, Values values, size_t lag, double before) {
  const Values late = slopes.subspan(std::min(lag + 1, slopes.size()));
  return (before * PresampleSlope(slopes, lag)) +
         std::transform_reduce(late.begin(), late.end(), values.begin(), 0.0);
}

void BackThroughGarch(const VolatilityModel& model, const Filtered& filtered, Slopes& slopes) {
  const bool two_sided = model.variance == VarianceModel::kGjr;
  const std::vector<double>& alpha_down = two_sided ? model.alpha_down : model.alpha;
  const size_t days = filtered.shocks.size();
  // `total` becomes the derivative by each day's variance, including its effect on later days.
  std::vector<double> total = std::move(slopes.log_variances);
  for (size_t t = 0; t < days; ++t) total[t] /= filtered.variances[t];
  RecurBackward(total, model.beta);
  std::vector<double> rises(days);
  std::vector<double> falls(days);
  for (size_t t = 0; t < days; ++t) {
    falls[t] = NegativePart(filtered.shocks[t]);
    rises[t] = filtered.shocks[t] - falls[t];
  }
  for (size_t i = 0; i < model.alpha.size(); ++i) {
    const double up = 2 * model.alpha[i];
    const double down = 2 * alpha_down[i];
    for (size_t t = 0; t + 1 + i < days; ++t)
      slopes.shocks[t] += total[t + 1 + i] * ((up * rises[t]) + (down * falls[t]));
  }
  for (double& rise : rises) rise *= rise;
  for (double& fall : falls) fall *= fall;
  VolatilityModel& out = slopes.parameters;
  const double presample = filtered.presample_variance;
  out.omega = std::reduce(total.begin(), total.end());
  for (size_t i = 0; i < model.alpha.size(); ++i) {
    out.alpha.push_back(LaggedDotProduct(total, rises, i, presample / 2));
    (two_sided ? out.alpha_down.emplace_back() : out.alpha.back()) +=
        LaggedDotProduct(total, falls, i, presample / 2);
    slopes.presample_variance += PresampleSlope(total, i) * (model.alpha[i] + alpha_down[i]) / 2;
  }
  for (size_t i = 0; i < model.beta.size(); ++i) {
    out.beta.push_back(LaggedDotProduct(total, filtered.variances, i, presample));
    slopes.presample_variance += PresampleSlope(total, i) * model.beta[i];
  }
}

void BackThroughEgarch(const VolatilityModel& model, const Filtered& filtered, Slopes& slopes) {
  const size_t days = filtered.shocks.size();
  // `total` is the derivative by each day's log variance, including its effect on later days.
  std::vector<double> total(days);
  std::vector<double> news(days);
  VolatilityModel& out = slopes.parameters;
  for (size_t t = days; t-- > 0;) {
    const double sigma = std::sqrt(filtered.variances[t]);
    const double residual = filtered.shocks[t] / sigma;
    news[t] = News(model, residual);
    const double by_news = LeadSum(model.alpha, total, t);
    const double by_residual =
        by_news * (model.theta + (residual < 0 ? -model.gamma : model.gamma));
    total[t] =
        slopes.log_variances[t] + LeadSum(model.beta, total, t) - (by_residual * residual / 2);
    slopes.shocks[t] += by_residual / sigma;
    out.theta += by_news * residual;
    out.gamma += by_news * (std::abs(residual) - kMeanNormalSize);
  }
  out.omega = std::reduce(total.begin(), total.end());
  for (size_t i = 0; i < model.alpha.size(); ++i) {
    out.alpha.push_back(LaggedDotProduct(total, news, i, News(model, 0)));
    out.gamma -= PresampleSlope(total, i) * model.alpha[i] * kMeanNormalSize;
  }
  for (size_t i = 0; i < model.beta.size(); ++i) {
    out.beta.push_back(LaggedDotProduct(total, filtered.log_variances, i,
                                        portable::Log(filtered.presample_variance)));
    slopes.presample_variance +=
        PresampleSlope(total, i) * model.beta[i] / filtered.presample_variance;
  }
}

void BackThroughMean(const VolatilityModel& model, Values changes, const Filtered& filtered,
                     Slopes& slopes) {
  std::vector<double>& total = slopes.shocks;
  const double by_square = 2 * slopes.presample_variance / static_cast<double>(total.size());
  for (size_t t = 0; t < total.size(); ++t) total[t] += by_square * filtered.shocks[t];
  std::vector<double> feedback = model.ma;
  for (double& weight : feedback) weight = -weight;
  RecurBackward(total, feedback);
  VolatilityModel& out = slopes.parameters;
  out.mean = -std::reduce(total.begin(), total.end());
  for (size_t i = 0; i < model.ar.size(); ++i)
    out.ar.push_back(-LaggedDotProduct(total, changes, i, 0));
  for (size_t i = 0; i < model.ma.size(); ++i) {
    out.ma.push_back(-LaggedDotProduct(total, filtered.shocks, i, 0));
  }
}

}  // namespace

double LogLikelihood(const VolatilityModel& model, Distribution distribution, Values changes,
                     VolatilityModel* slopes) {
  const Filtered filtered = Filter(model, changes);
  Slopes backward{std::vector<double>(changes.size())};
  const double likelihood = SumDensities(model, distribution, filtered, backward);
  if (slopes == nullptr) return likelihood;
  if (model.variance == VarianceModel::kEgarch) {
    BackThroughEgarch(model, filtered, backward);
  } else {
    BackThroughGarch(model, filtered, backward);
  }
  BackThroughMean(model, changes, filtered, backward);
  *slopes = std::move(backward.parameters);
  return likelihood;
}

double SlopeAlong(const VolatilityModel& slopes,
                  const std::function<VolatilityModel(Values)>& model_at, std::vector<double> point,
                  size_t coordinate, double step) {
  using Model = VolatilityModel;
  point[coordinate] += step;
  const Model above = model_at(point);
  point[coordinate] -= 2 * step;
  const Model below = model_at(point);
  double sum = 0;
  for (const auto one :
       {&Model::mean, &Model::omega, &Model::theta, &Model::gamma, &Model::shape}) {
    sum += slopes.*one * (above.*one - below.*one);
  }
  for (const auto lags :
       {&Model::ar, &Model::ma, &Model::alpha, &Model::alpha_down, &Model::beta}) {
    for (size_t i = 0; i < (slopes.*lags).size(); ++i) {
      sum += (slopes.*lags)[i] * ((above.*lags)[i] - (below.*lags)[i]);
    }
  }
  return sum / (2 * step);
}

}  // namespace plimsoll
