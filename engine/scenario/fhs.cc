#include "plimsoll/engine/scenario/fhs.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/model/fit.h"
#include "plimsoll/engine/model/volatility_filter.h"
#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {
namespace {

// Builds one factor's changes. Factors share nothing but the draws, so they run in parallel.
class FactorSimulation {
 public:
  FactorSimulation(const MarketData& market, const FhsSettings& set, std::span<const Date> dates,
                   FactorId factor)
      : market_(market),
        set_(set),
        dates_(dates),
        factor_(market.factors[factor]),
        settings_(set.factors[factor]) {}

  absl::Status Run(std::span<const uint32_t> draws, std::vector<double>& changes,
                   std::optional<FactorForecast>& forecast) const {
    PLIMSOLL_ASSIGN(const std::vector<double> recent,
                    LastChanges("window", set_.window, market_.as_of));
    const Fit fit = settings_.form ? FitModel(*settings_.form, recent)
                                   : Fit{.model = settings_.model, .fallback = settings_.fallback};
    const VolatilityModel& model = fit.model;
    const Filtered filtered = Filter(model, recent);
    std::vector<double> volatilities = Forecast(model, filtered, set_.horizon);
    PLIMSOLL_TRY(CheckFinite(volatilities));
    PLIMSOLL_TRY(BoundVolatilities(filtered, volatilities));

    std::vector<double> residuals = Residuals(filtered);
    if (set_.residuals_until && *set_.residuals_until < market_.as_of) {
      PLIMSOLL_ASSIGN(const std::vector<double> fixed,
                      LastChanges("residuals_until", set_.window, *set_.residuals_until));
      residuals = Residuals(Filter(model, fixed));
    }
    changes = Paths(model, recent, filtered.shocks, residuals, volatilities, draws);
    PLIMSOLL_TRY(CheckFinite(changes));
    PLIMSOLL_TRY(ScaleToMinMove(changes));
    forecast = {model, fit.fallback, std::move(volatilities)};
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<std::vector<double>> LastChanges(std::string_view key, size_t count,
                                                  Date until) const {
    const std::span known(dates_.begin(), std::ranges::upper_bound(dates_, until));
    if (known.size() <= count) {
      return BadInput(
          "{}: the history is too short: {} changes need {} observation dates, and {} "
          "has {} up to {}",
          key, count, count + 1, market_.dates, known.size(), until.ToString());
    }
    return ChangesOver(factor_, known.last(count + 1), 1, market_.max_stale_days);
  }

  absl::Status CheckFinite(std::span<const double> values) const {
    // Nothing in a market moves by 10^12 in a day, and anything smaller can be squared safely.
    if (std::ranges::all_of(values, [](double value) { return std::abs(value) < 1e12; })) {
      return absl::OkStatus();
    }
    return BadInput("{}: the model explodes on this history; check its parameters", factor_.name);
  }

  // Applies the bounds of FactorSettings to the forecast: first on its daily change, then the cap,
  // and then the floors.
  absl::Status BoundVolatilities(const Filtered& filtered,
                                 std::vector<double>& volatilities) const {
    if (settings_.max_volatility_change) {
      const double step = 1 + *settings_.max_volatility_change;
      double held = std::sqrt(filtered.variances.front());
      const auto hold = [&](double sigma) {
        return held = std::clamp(sigma, held / step, held * step);
      };
      for (const double variance : filtered.variances) hold(std::sqrt(variance));
      for (double& sigma : volatilities) sigma = hold(sigma);
    }
    double floor = settings_.min_volatility;
    if (settings_.floor_window > 0) {
      PLIMSOLL_ASSIGN(const std::vector<double> changes,
                      LastChanges("floor_window", settings_.floor_window, market_.as_of));
      const double squares =
          std::inner_product(changes.begin(), changes.end(), changes.begin(), 0.0);
      floor = std::max(floor, std::sqrt(squares / static_cast<double>(changes.size())));
    }
    for (double& sigma : volatilities) {
      sigma = std::max(std::min(sigma, settings_.max_volatility.value_or(sigma)), floor);
    }
    return absl::OkStatus();
  }

  // Returns each scenario's total change over the horizon. Relative changes compound, and absolute
  // ones add.
  std::vector<double> Paths(const VolatilityModel& model, std::vector<double> changes,
                            std::vector<double> shocks, std::span<const double> residuals,
                            std::span<const double> volatilities,
                            std::span<const uint32_t> draws) const {
    const size_t known = changes.size();
    changes.resize(known + set_.horizon);
    shocks.resize(known + set_.horizon);
    const bool compounds = factor_.change == Change::kRelative;
    std::vector<double> totals(set_.scenarios);
    for (size_t path = 0; path < totals.size(); ++path) {
      double total = 0;
      for (size_t day = 0; day < set_.horizon; ++day) {
        const size_t t = known + day;
        shocks[t] = residuals[draws[(path * set_.horizon) + day]] * volatilities[day];
        changes[t] = shocks[t] +
                     ExpectedChange(model, std::span(changes).first(t), std::span(shocks).first(t));
        total += compounds ? changes[t] * (1 + total) : changes[t];
      }
      totals[path] = total;
    }
    return totals;
  }

  absl::Status ScaleToMinMove(std::vector<double>& changes) const {
    if (settings_.min_move == 0) return absl::OkStatus();
    std::vector<double> sizes = changes;
    for (double& size : sizes) size = std::abs(size);
    const size_t rank =
        TailMeasure(set_.measure.measure, sizes.size(), set_.measure.confidence).rank();
    const auto kth = sizes.begin() + static_cast<std::ptrdiff_t>(rank - 1);
    std::ranges::nth_element(sizes, kth, std::greater());
    if (*kth >= settings_.min_move) return absl::OkStatus();
    if (*kth == 0) {
      return BadInput("{}: min_move cannot be met, as the factor hardly ever changes",
                      factor_.name);
    }
    for (double& change : changes) change *= settings_.min_move / *kth;
    return CheckFinite(changes);
  }

  const MarketData& market_;
  const FhsSettings& set_;
  std::span<const Date> dates_;
  const Factor& factor_;
  const FactorSettings& settings_;
};

// Returns the day of the window that each scenario draws for each day of its horizon.
std::vector<uint32_t> Draws(const FhsSettings& settings, size_t group) {
  SplitMix64 random(settings.seed + group);
  std::vector<uint32_t> draws(settings.scenarios * settings.horizon);
  for (uint32_t& draw : draws) draw = static_cast<uint32_t>(random.Next() % settings.window);
  return draws;
}

}  // namespace

absl::StatusOr<FhsSet> BuildFhs(const MarketData& market, const FhsSettings& settings) {
  PLIMSOLL_ASSIGN(const std::vector<Date> dates, ObservationDates(market, market.as_of));
  std::vector<std::vector<uint32_t>> draws;
  std::vector<size_t> group_of(market.factors.size());
  for (size_t group = 0; group < settings.groups.size(); ++group) {
    draws.push_back(Draws(settings, group));
    for (const FactorId factor : settings.groups[group]) group_of[factor] = group;
  }

  FhsSet set;
  set.changes.resize(market.factors.size());
  set.forecasts.resize(market.factors.size());
  std::vector<absl::Status> outcomes(market.factors.size());
  // A factor in another group than its proxy runs the proxy's model on its own group's draws.
  const auto copies_its_proxy = [&](size_t f) {
    return market.factors[f].proxy && group_of[SourceOfChanges(market, f)] == group_of[f];
  };
  ParallelFor(market.factors.size(), [&](size_t f) {
    const FactorId source = SourceOfChanges(market, f);
    if (!market.factors[source].history || copies_its_proxy(f)) return;
    outcomes[f] = FactorSimulation(market, settings, dates, source)
                      .Run(draws[group_of[f]], set.changes[f], set.forecasts[f]);
  });
  for (size_t f = 0; f < market.factors.size(); ++f) {
    if (!copies_its_proxy(f)) continue;
    set.changes[f] = set.changes[SourceOfChanges(market, f)];
    set.forecasts[f] = set.forecasts[SourceOfChanges(market, f)];
  }
  Faults faults;
  for (const absl::Status& outcome : outcomes) faults.Add(outcome);
  PLIMSOLL_TRY(faults.ToStatus());
  for (size_t f = 0; f < market.factors.size(); ++f) {
    const std::optional<FactorForecast>& forecast = set.forecasts[f];
    if (!forecast || forecast->fallback.empty() || market.factors[f].proxy) continue;
    set.warnings.push_back(fmt::format("the model of {} fell back to ewma: {}",
                                       market.factors[f].name, forecast->fallback));
  }
  return set;
}

void PinModels(std::span<const std::optional<FactorForecast>> forecasts, FhsSettings& settings) {
  for (size_t f = 0; f < forecasts.size(); ++f) {
    if (const std::optional<FactorForecast>& forecast = forecasts[f]) {
      settings.factors[f].form.reset();
      settings.factors[f].model = forecast->model;
      settings.factors[f].fallback = forecast->fallback;
    }
  }
}

}  // namespace plimsoll
