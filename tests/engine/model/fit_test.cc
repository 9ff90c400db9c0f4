#include "plimsoll/engine/model/fit.h"

#include <cmath>
#include <numbers>

#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/model/diagnostics.h"
#include "plimsoll/engine/model/likelihood.h"
#include "plimsoll/engine/model/search_space.h"
#include "plimsoll/engine/model/volatility_filter.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

using enum Distribution;
using enum VarianceModel;

constexpr int kStudentShape = 6;
constexpr double kGedShape = 1.4;

double Normal(Dice& dice) {
  const double radius = std::sqrt(-2 * std::log(dice.Uniform()));
  return radius * std::cos(2 * std::numbers::pi * dice.Uniform());
}

// Of unit variance.
double DrawError(Distribution distribution, Dice& dice) {
  if (distribution == kStudent) {
    double squares = 0;
    for (int i = 0; i < kStudentShape; ++i) squares += std::pow(Normal(dice), 2);
    return Normal(dice) * std::sqrt((kStudentShape - 2) / squares);
  }
  while (distribution == kGed) {  // by rejection
    const double x = (24 * dice.Uniform()) - 12;
    if (dice.Uniform() > std::exp(-std::pow(std::abs(x), kGedShape))) continue;
    return x * std::sqrt(std::tgamma(1 / kGedShape) / std::tgamma(3 / kGedShape));
  }
  return Normal(dice);
}

// Written from the method, with none of the engine's filter.
std::vector<double> Simulate(const VolatilityModel& model, Distribution distribution, size_t days,
                             uint64_t seed) {
  constexpr size_t kWarmUp = 300;
  Dice dice(seed);
  std::vector<double> change(kWarmUp + days);
  std::vector<double> shock(change.size());
  std::vector<double> variance(change.size(), 1);
  const bool logs = model.variance == kEgarch;
  for (size_t t = 3; t < change.size(); ++t) {
    double next = model.omega;
    for (size_t i = 0; i < model.alpha.size(); ++i) {
      const double past = shock[t - 1 - i];
      const double e = past / std::sqrt(variance[t - 1 - i]);
      const double weight =
          model.variance == kGjr && past < 0 ? model.alpha_down[i] : model.alpha[i];
      next += weight * (logs ? (model.theta * e) + (model.gamma * (std::abs(e) - 0.7978845608))
                             : past * past);
    }
    for (size_t i = 0; i < model.beta.size(); ++i) {
      next += model.beta[i] * (logs ? std::log(variance[t - 1 - i]) : variance[t - 1 - i]);
    }
    variance[t] = logs ? std::exp(next) : next;
    shock[t] = std::sqrt(variance[t]) * DrawError(distribution, dice);
    change[t] = model.mean + shock[t];
    for (size_t i = 0; i < model.ar.size(); ++i) change[t] += model.ar[i] * change[t - 1 - i];
    for (size_t i = 0; i < model.ma.size(); ++i) change[t] += model.ma[i] * shock[t - 1 - i];
  }
  return {change.begin() + kWarmUp, change.end()};
}

std::vector<VolatilityModel> TrueModels() {
  return {
      {.variance = kGarch, .omega = 0.05, .alpha = {0.1}, .beta = {0.85}},
      {.variance = kGarch,
       .mean = 0.1,
       .ar = {0.5, -0.2},
       .ma = {0.3},
       .omega = 0.1,
       .alpha = {0.1, 0.15},
       .beta = {0.65}},
      {.variance = kGjr,
       .ma = {-0.3},
       .omega = 0.05,
       .alpha = {0.05},
       .alpha_down = {0.2},
       .beta = {0.82}},
      {.variance = kEgarch,
       .ar = {0.2},
       .omega = 0.02,
       .alpha = {1},
       .beta = {0.92},
       .theta = -0.1,
       .gamma = 0.25},
      {.variance = kEgarch,
       .omega = -0.05,
       .alpha = {1, -0.4},
       .beta = {0.3, 0.55},
       .theta = 0.15,
       .gamma = 0.3},
      VolatilityModel::Ewma(0.97),
  };
}

ModelForm FormOf(const VolatilityModel& model, Distribution distribution) {
  return {model.variance,
          {model.ar.size(), model.ma.size()},
          {model.alpha.size(), model.beta.size()},
          model.mean != 0,
          distribution};
}

TEST_CASE("a fit recovers the parameters of a simulated series, for each model and distribution") {
  VolatilityModel truth = GENERATE(from_range(TrueModels()));
  const Distribution distribution = GENERATE(kNormal, kStudent, kGed);
  if (distribution != kNormal) truth.shape = distribution == kStudent ? kStudentShape : kGedShape;
  CAPTURE(Describe(truth), NameOf(distribution));
  // ewma's variance wanders without bound, so a long series of it starts far from its mean.
  const std::vector<double> changes =
      Simulate(truth, distribution, truth.variance == kEwma ? 2'000 : 8'000, 3);
  const Fit fit = FitModel(FormOf(truth, distribution), changes);
  REQUIRE(fit.fallback.empty());
  CHECK(fit.log_likelihood >= LogLikelihood(truth, distribution, changes));

  const std::vector<Estimate> wanted = Estimates({.form = fit.form, .model = truth}, changes);
  const std::vector<Estimate> found = Estimates(fit, changes);
  for (size_t i = 0; i < found.size(); ++i) {
    CAPTURE(std::string(found[i].name), found[i].lag);
    const double error = found[i].standard_error.value_or(0);
    CHECK(found[i].value == Approx(wanted[i].value).margin(3.5 * error));
    CHECK(error < (found[i].name == "shape" ? 1.2 : 0.12));
  }
}

TEST_CASE("the likelihood's slopes equal its differences") {
  const VolatilityModel truth = GENERATE(from_range(TrueModels()));
  const Distribution distribution = GENERATE(kNormal, kStudent, kGed);
  ModelForm form = FormOf(truth, distribution);
  form.constant = true;
  const std::vector<double> changes = Simulate(truth, distribution, 60, 4);
  const SearchSpace space(form);
  const auto model_at = [&](std::span<const double> at) { return space.ModelAt(at); };
  std::vector<double> point = space.starts().back();
  for (double& coordinate : point) coordinate += 0.03;
  VolatilityModel slopes;
  LogLikelihood(model_at(point), distribution, changes, &slopes);
  for (size_t i = 0; i < point.size(); ++i) {
    const auto moved = [&](double step) {
      std::vector<double> at = point;
      at[i] += step;
      return LogLikelihood(model_at(at), distribution, changes);
    };
    CAPTURE(Describe(truth), NameOf(distribution), i);
    CHECK(SlopeAlong(slopes, model_at, point, i, 1e-6) ==
          Approx((moved(1e-6) - moved(-1e-6)) / 2e-6).epsilon(1e-5).margin(1e-6));
  }
}

TEST_CASE("a fit is the same on every run and at every scale") {
  const VolatilityModel truth = GENERATE(from_range(TrueModels()));
  const ModelForm form = FormOf(truth, kStudent);
  const std::vector<double> changes = Simulate(truth, kStudent, 1'000, 5);
  const auto volatility = [&](double scale) {
    std::vector<double> scaled = changes;
    for (double& change : scaled) change *= scale;
    const Fit fit = FitModel(form, scaled);
    REQUIRE(fit.fallback.empty());
    return Forecast(fit.model, Filter(fit.model, scaled), 5).back() / scale;
  };
  const double plain = volatility(1);
  CHECK(volatility(1) == plain);
  CHECK(volatility(1e-6) == Approx(plain).epsilon(1e-4));
  CHECK(volatility(1e5) == Approx(plain).epsilon(1e-4));
}

TEST_CASE("a fit stays stationary when the series is not") {
  std::vector<double> changes = Simulate(TrueModels().front(), kNormal, 600, 6);
  for (size_t t = 0; t < changes.size(); ++t) changes[t] *= std::exp(static_cast<double>(t) / 100);
  const Fit fit = FitModel({}, changes);
  CHECK(fit.fallback.empty());
  CHECK(fit.model.alpha[0] + fit.model.beta[0] < 1);
}

TEST_CASE("a series that cannot be fitted falls back to ewma, and says why") {
  const Fit constant = FitModel({.lambda = 0.9}, std::vector(500, 0.25));
  CHECK_THAT(constant.fallback, Contains("constant"));
  CHECK(Describe(constant.model) == "ewma(0.9)");
  CHECK_THAT(FitModel({}, {{1, -2, 3}}).fallback, Contains("too short"));
}

TEST_CASE("BIC picks the true form") {
  const VolatilityModel truth = TrueModels()[2];
  std::vector<ModelForm> forms;
  for (const VarianceModel variance : {kGarch, kGjr}) {
    for (const Orders arma : {Orders{0, 0}, {0, 1}, {1, 1}}) {
      for (const Distribution errors : {kNormal, kStudent})
        forms.push_back({variance, arma, {1, 1}, false, errors});
    }
  }
  const Fit best = RankByBic(forms, Simulate(truth, kStudent, 4'000, 7)).front();
  CHECK(Describe(best.model) == "arma(0,1) gjr(1,1)");
  CHECK(best.form.distribution == kStudent);
  CHECK(best.Bic() - best.Aic() == Approx(6 * (std::log(4'000) - 2)));
}

TEST_CASE("Ljung-Box finds the clustering that a fit then removes") {
  // Alternating signs have autocorrelations of (n - k) / n in size: Q = (n + 2) / n x sum (n - k).
  std::vector<double> signs(100);
  for (size_t t = 0; t < signs.size(); ++t) signs[t] = t % 2 == 0 ? 1 : -1;
  CHECK(TestLjungBox(signs, 0).statistic == Approx(1.02 * 945));

  const auto test_squares = [](std::vector<double> values) {
    for (double& value : values) value *= value;
    return TestLjungBox(values, 2).p_value;
  };
  const std::vector<double> changes = Simulate(TrueModels().front(), kNormal, 3'000, 8);
  CHECK(test_squares(changes) < 1e-6);
  CHECK(test_squares(Residuals(Filter(FitModel({}, changes).model, changes))) > 0.01);
}

TEST_CASE("egarch's forecast is the mean variance over every pair of future residuals") {
  const VolatilityModel model = TrueModels()[4];
  const std::vector<double> changes = Simulate(model, kNormal, 30, 9);
  const Filtered known = Filter(model, changes);
  const std::vector<double> residuals = Residuals(known);
  double sum = 0;
  for (const double first : residuals) {
    for (const double second : residuals) {
      Filtered path = known;
      for (const double residual : {first, second}) {
        const double sigma = Forecast(model, path, 1).front();
        path.shocks.push_back(residual * sigma);
        path.variances.push_back(sigma * sigma);
      }
      sum += std::pow(Forecast(model, path, 1).front(), 2);
    }
  }
  CHECK(Forecast(model, known, 3).back() == Approx(std::sqrt(sum / 900)));
}

// The standard errors are the Hessian ones of Fiorentini, Calzolari and Panattoni (1996).
TEST_CASE("the DEM/GBP benchmark has its published errors, and a rising forecast") {
  const auto data = RealData();
  if (!data) return;
  const Series series =
      Must(Must(SeriesFile::Read(*data / "dem_gbp_returns.csv", {}, false)).ReadColumn(0, {}));
  std::vector<double> changes;
  for (const Observation& seen : series.observations()) changes.push_back(seen.value);
  const Fit fit = FitModel({.constant = true}, changes);
  CHECK_THAT(Forecast(fit.model, Filter(fit.model, changes), 3),
             Catch::Approx(std::vector{0.383396, 0.389542, 0.395347}).epsilon(0).margin(1e-6));
  std::vector<double> errors;
  for (const Estimate& one : Estimates(fit, changes)) errors.push_back(Must(one.standard_error));
  CHECK_THAT(
      errors,
      Catch::Approx(std::vector{0.00846212, 0.00285271, 0.0265228, 0.0335527}).epsilon(1e-4));
}

}  // namespace
}  // namespace plimsoll
