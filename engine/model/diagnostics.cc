#include "plimsoll/engine/model/diagnostics.h"

#include <Eigen/Cholesky>

#include <cmath>
#include <numeric>

#include "plimsoll/engine/model/likelihood.h"
#include "plimsoll/engine/model/statistics.h"
#include "plimsoll/engine/model/volatility_filter.h"

namespace plimsoll {
namespace {

constexpr double kStep = 1e-4;

struct Parameter {
  std::string_view name;
  size_t lag;
  double* value;
  double step;  // It is zero if the parameter is fixed or lies on a bound.
};

std::vector<Parameter> ParametersOf(const ModelForm& form, double sigma, VolatilityModel& model) {
  const bool logs = form.variance == VarianceModel::kEgarch;
  std::vector<Parameter> all;
  const auto add_lags = [&](std::string_view name, std::vector<double>& lags, bool positive) {
    for (size_t i = 0; i < lags.size(); ++i) {
      const bool fixed = (logs && name == "alpha" && i == 0) || (positive && lags[i] < 1e-6);
      all.push_back({name, i + 1, &lags[i], fixed ? 0 : kStep / 10});
    }
  };
  if (form.constant) all.push_back({"mean", 0, &model.mean, kStep * sigma});
  add_lags("ar", model.ar, false);
  add_lags("ma", model.ma, false);
  if (form.variance == VarianceModel::kEwma) {
    all.push_back({"lambda", 0, model.beta.data(), form.lambda ? 0 : kStep / 10});
  } else {
    all.push_back({"omega", 0, &model.omega, logs ? kStep : kStep * model.omega});
    add_lags("alpha", model.alpha, !logs);
    add_lags("alpha_down", model.alpha_down, true);
    add_lags("beta", model.beta, !logs);
  }
  if (logs) {
    all.push_back({"theta", 0, &model.theta, kStep});
    all.push_back({"gamma", 0, &model.gamma, kStep});
  }
  if (form.distribution != Distribution::kNormal) all.push_back({"shape", 0, &model.shape, kStep});
  return all;
}

}  // namespace

std::vector<Estimate> Estimates(const Fit& fit, std::span<const double> changes) {
  VolatilityModel model = fit.model;
  const double sigma = std::sqrt(Filter(model, changes).presample_variance);
  const std::vector<Parameter> parameters = ParametersOf(fit.form, sigma, model);
  std::vector<Estimate> estimates;
  std::vector<size_t> free;
  for (const Parameter& parameter : parameters) {
    if (parameter.step > 0) free.push_back(estimates.size());
    estimates.push_back({parameter.name, parameter.lag, *parameter.value});
  }

  // Each coordinate counts its parameter's steps away from the maximum, which keeps the matrix of
  // curvatures well scaled.
  const auto model_at = [&](std::span<const double> steps) {
    for (size_t i = 0; i < free.size(); ++i) {
      *parameters[free[i]].value = estimates[free[i]].value + (steps[i] * parameters[free[i]].step);
    }
    if (model.variance == VarianceModel::kEwma) model.alpha = {1 - model.beta.front()};
    return model;
  };
  const auto size = static_cast<Eigen::Index>(free.size());
  Eigen::MatrixXd information = Eigen::MatrixXd::Zero(size, size);
  for (size_t row = 0; row < free.size(); ++row) {
    for (const double side : {-1.0, 1.0}) {
      std::vector<double> steps(free.size());
      steps[row] = side;
      VolatilityModel slopes;
      LogLikelihood(model_at(steps), fit.form.distribution, changes, &slopes);
      for (size_t column = 0; column < free.size(); ++column) {
        information(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(column)) -=
            side * SlopeAlong(slopes, model_at, steps, column, 1) / 2;
      }
    }
  }
  if (free.empty() || !information.allFinite()) return estimates;
  // Eigen's LLT, and its solving for a whole matrix, work in blocks that fit the processor's
  // caches, which changes the order of their sums. LDLT on one column at a time does not.
  const Eigen::LDLT<Eigen::MatrixXd> factors((information + information.transpose()) / 2);
  if (factors.info() != Eigen::Success || !(factors.vectorD().array() > 0).all()) return estimates;
  for (size_t i = 0; i < free.size(); ++i) {
    const auto at = static_cast<Eigen::Index>(i);
    const Eigen::VectorXd covariances = factors.solve(Eigen::VectorXd::Unit(size, at));
    estimates[free[i]].standard_error = std::sqrt(covariances(at)) * parameters[free[i]].step;
  }
  return estimates;
}

LjungBox TestLjungBox(std::span<const double> values, size_t fitted) {
  constexpr size_t kDegreesOfFreedom = 10;
  const auto count = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / count;
  const auto covariance = [&](size_t lag) {
    double sum = 0;
    for (size_t t = lag; t < values.size(); ++t)
      sum += (values[t] - mean) * (values[t - lag] - mean);
    return sum;
  };
  LjungBox test{.lags = kDegreesOfFreedom + fitted};
  const double variance = covariance(0);
  for (size_t lag = 1; lag <= test.lags && lag < values.size() && variance > 0; ++lag) {
    const double correlation = covariance(lag) / variance;
    test.statistic +=
        count * (count + 2) * correlation * correlation / (count - static_cast<double>(lag));
  }
  test.p_value = ChiSquaredTail(test.statistic, kDegreesOfFreedom);
  return test;
}

}  // namespace plimsoll
