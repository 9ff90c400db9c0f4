#include "plimsoll/engine/model/fit.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/model/likelihood.h"
#include "plimsoll/engine/model/search_space.h"
#include "plimsoll/engine/model/volatility_filter.h"

namespace plimsoll {
namespace {

constexpr size_t kLeastChanges = 50;
constexpr size_t kChangesForEachParameter = 10;
constexpr int kMostEvaluations = 1'000;
constexpr int kMostRestarts = 8;

// The search minimises the cost, which is minus the mean log likelihood of a day. These are
// tolerances on the cost and its slopes. kExploded is the cost of a model that is not finite.
constexpr double kSamePeak = 1e-3;
constexpr double kCoarseTolerance = 1e-6;
constexpr double kFineTolerance = 1e-13;
constexpr double kFlatSlope = 3e-5;
constexpr double kNegligibleGain = 1e-7;
constexpr double kExploded = 1e6;

struct Point {
  std::vector<double> coordinates;
  double cost = kExploded;
  double steepest = kExploded;  // This is the largest absolute slope of the cost.
};

class Search {
 public:
  Search(const ModelForm& form, std::span<const double> changes)
      : space_(form), distribution_(form.distribution), changes_(changes) {}

  absl::StatusOr<VolatilityModel> Run() {
    if (space_.size() == 0) return space_.ModelAt({});
    Descend(space_.starts().front(), kFineTolerance);
    // The other starts only look for a higher peak, so they stop as soon as they reach the known
    // one.
    known_ = best_;
    for (size_t i = 1; i < space_.starts().size(); ++i)
      Descend(space_.starts()[i], kCoarseTolerance);
    const bool still_best = known_.cost - best_.cost < kFineTolerance;
    if (still_best && best_.steepest < kFlatSlope) return space_.ModelAt(best_.coordinates);
    known_ = Point();
    if (best_.cost >= kExploded) return absl::InternalError("the likelihood is nowhere finite");
    // On a bound, or on a kink of egarch or ged, the slopes do not vanish. The test is then that a
    // fresh search from the best point gains nothing.
    for (int restart = 0; restart < kMostRestarts; ++restart) {
      const double before = best_.cost;
      const bool ended = Descend(best_.coordinates, kFineTolerance);
      if (ended && before - best_.cost < kNegligibleGain) return space_.ModelAt(best_.coordinates);
    }
    return absl::InternalError("the search did not converge");
  }

 private:
  // Runs the optimiser from `point`, and returns false if it ran out of evaluations. Wherever it
  // stops, best_ has the best point that has been seen.
  bool Descend(std::vector<double> point, double tolerance) {
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
        nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(space_.size())), nlopt_destroy);
    nlopt_set_lower_bounds(optimiser.get(), space_.lower().data());
    nlopt_set_upper_bounds(optimiser.get(), space_.upper().data());
    nlopt_set_ftol_abs(optimiser.get(), tolerance);
    nlopt_set_maxeval(optimiser.get(), kMostEvaluations);
    nlopt_set_min_objective(
        optimiser.get(),
        [](unsigned size, const double* at, double* slopes, void* self) {
          return static_cast<Search*>(self)->Cost({at, at + size}, slopes);
        },
        this);
    running_ = optimiser.get();
    double cost = 0;
    return nlopt_optimize(optimiser.get(), point.data(), &cost) != NLOPT_MAXEVAL_REACHED;
  }

  double Cost(std::vector<double> point, double* slopes) {
    const auto days = static_cast<double>(changes_.size());
    for (size_t i = 0; i < point.size(); ++i) {
      point[i] = std::clamp(point[i], space_.lower()[i], space_.upper()[i]);
    }
    VolatilityModel by_parameter;
    double cost = -LogLikelihood(space_.ModelAt(point), distribution_, changes_,
                                 slopes != nullptr ? &by_parameter : nullptr) /
                  days;
    double steepest = slopes != nullptr ? 0 : kExploded;
    if (slopes != nullptr) {
      const auto model_at = [&](std::span<const double> at) { return space_.ModelAt(at); };
      for (size_t i = 0; i < point.size(); ++i) {
        slopes[i] = -SlopeAlong(by_parameter, model_at, point, i, 1e-6) / days;
        steepest = std::max(steepest, std::abs(slopes[i]));
        if (!std::isfinite(slopes[i])) cost = kExploded;
      }
    }
    if (!(std::abs(cost) < kExploded)) {
      if (slopes != nullptr) std::fill_n(slopes, point.size(), 0);
      return kExploded;
    }
    if (IsOnKnownPeak(point, cost)) nlopt_force_stop(running_);
    if (cost < best_.cost) best_ = {std::move(point), cost, steepest};
    return cost;
  }

  bool IsOnKnownPeak(const std::vector<double>& point, double cost) const {
    constexpr double kNear = 0.02;  // This is a share of each coordinate's range.
    if (cost < known_.cost || cost > known_.cost + kSamePeak) return false;
    for (size_t i = 0; i < point.size(); ++i) {
      if (std::abs(point[i] - known_.coordinates[i]) >
          kNear * (space_.upper()[i] - space_.lower()[i]))
        return false;
    }
    return true;
  }

  SearchSpace space_;
  Distribution distribution_;
  std::span<const double> changes_;
  Point best_;
  Point known_;
  nlopt_opt running_ = nullptr;
};

absl::StatusOr<VolatilityModel> Maximise(const ModelForm& form, std::span<const double> changes) {
  PLIMSOLL_TRY(CheckFittable(form, changes));
  // The changes are scaled to a root mean square of 1. They are first divided by the largest, so
  // that no square overflows or vanishes.
  const double largest =
      std::abs(std::ranges::max(changes, {}, [](double x) { return std::abs(x); }));
  double squares = 0;
  for (const double change : changes) squares += (change / largest) * (change / largest);
  const double scale = largest * std::sqrt(squares / static_cast<double>(changes.size()));
  std::vector<double> scaled(changes.begin(), changes.end());
  for (double& change : scaled) change /= scale;

  PLIMSOLL_ASSIGN(VolatilityModel model, Search(form, scaled).Run());
  model.mean *= scale;
  if (model.variance == VarianceModel::kEgarch) {
    model.omega +=
        2 * portable::Log(scale) * (1 - std::reduce(model.beta.begin(), model.beta.end()));
  } else {
    model.omega *= scale * scale;
  }
  PLIMSOLL_TRY(Validate(model));
  const double forecast = Forecast(model, Filter(model, changes), 1).front();
  if (!(forecast > 0 && forecast < 1e3 * largest)) {
    return absl::InternalError("the fitted variance explodes or vanishes");
  }
  return model;
}

}  // namespace

double Fit::Aic() const { return 2 * (static_cast<double>(free_parameters) - log_likelihood); }

double Fit::Bic() const {
  return (static_cast<double>(free_parameters) * portable::Log(static_cast<double>(observations))) -
         (2 * log_likelihood);
}

absl::Status CheckFittable(const ModelForm& form, std::span<const double> changes) {
  const size_t least = std::max(kLeastChanges, kChangesForEachParameter * SearchSpace(form).size());
  if (changes.size() < least) {
    return BadInput("the series is too short: it has {} changes, and this model needs {}",
                    changes.size(), least);
  }
  // Equal steps differ in their last bits once they have been through a subtraction.
  const auto [low, high] = std::ranges::minmax(changes);
  if (high - low <= 1e-9 * std::max(std::abs(low), std::abs(high))) {
    return BadInput("the series is constant, or moves by the same amount every day");
  }
  return absl::OkStatus();
}

Fit FitModel(const ModelForm& form, std::span<const double> changes) {
  Fit fit{.form = form, .observations = changes.size()};
  if (absl::StatusOr<VolatilityModel> found = Maximise(form, changes); found.ok()) {
    fit.model = *std::move(found);
  } else {
    fit.form = {.variance = VarianceModel::kEwma, .lambda = form.lambda.value_or(kDefaultLambda)};
    fit.model = SearchSpace(fit.form).ModelAt({});
    fit.fallback = MessageOf(found.status());
  }
  fit.free_parameters = SearchSpace(fit.form).size();
  fit.log_likelihood = LogLikelihood(fit.model, fit.form.distribution, changes);
  return fit;
}

std::vector<Fit> RankByBic(std::span<const ModelForm> forms, std::span<const double> changes) {
  std::vector<Fit> fits(forms.size());
  ParallelFor(forms.size(), [&](size_t i) { fits[i] = FitModel(forms[i], changes); });
  std::erase_if(fits, [](const Fit& fit) { return !fit.fallback.empty(); });
  std::ranges::stable_sort(fits, {}, &Fit::Bic);
  return fits;
}

}  // namespace plimsoll
