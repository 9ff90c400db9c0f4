#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/peer/quantlib_garch.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/model/fit.h"
#include "plimsoll/engine/model/likelihood.h"

namespace plimsoll {
namespace {

constexpr size_t kReturns = 1'000;
constexpr size_t kFactors = 50;

// Each currency's returns in windows that end about a year apart.
absl::StatusOr<std::vector<std::vector<double>>> Windows(const MarketData& market) {
  PLIMSOLL_ASSIGN(const std::vector<Date> dates, ObservationDates(market, market.as_of));
  std::vector<std::vector<double>> windows;
  for (const Factor& factor : market.factors) {
    for (size_t back = 0; back < 1'500 && factor.kind == FactorKind::kFx; back += 250) {
      const std::span window = std::span(dates).first(dates.size() - back).last(kReturns + 1);
      PLIMSOLL_ASSIGN(windows.emplace_back(),
                      ChangesOver(factor, window, 1, market.max_stale_days));
    }
  }
  return windows;
}

// More pillars, each with a real pillar's history delayed by a different number of days.
void AddPillars(MarketDefinition& definition, FhsSettings& fhs, HistoricalSettings& historical) {
  MarketData& market = definition.data;
  const std::vector<Pillar> models = market.curves.front().pillars;
  Curve extra{.name = "EXTRA"};
  while (market.factors.size() < kFactors) {
    const auto number = static_cast<int>(extra.pillars.size()) + 1;
    Factor factor = market.factors[models[extra.pillars.size() % models.size()].factor];
    std::vector<Observation> later;
    for (const Observation& seen : factor.history->observations())
      later.push_back({seen.date + number, seen.value});
    factor.name = fmt::format("curve.EXTRA.{}M", number);
    factor.history = std::make_shared<Series>(factor.name, std::move(later));
    const auto id = static_cast<FactorId>(market.factors.size());
    market.factors.push_back(std::move(factor));
    extra.pillars.push_back({Tenor::Months(number), id});
    fhs.groups.front().push_back(id);
    historical.groups.front().push_back(id);
  }
  market.curves.push_back(std::move(extra));
}

absl::Status TimeFittedMarket(MarketDefinition definition, Results& results) {
  if (!definition.risk.fhs || !definition.risk.historical)
    return absl::InternalError("a set is missing");
  FhsSettings& fhs = *definition.risk.fhs;
  HistoricalSettings& historical = *definition.risk.historical;
  AddPillars(definition, fhs, historical);
  const ModelForm form{
      .variance = VarianceModel::kGjr, .arma = {1, 1}, .distribution = Distribution::kStudent};
  fhs.factors.assign(kFactors, {.form = form});
  const Stopwatch stopwatch;
  PLIMSOLL_ASSIGN(const auto market, Market::Build(std::move(definition)));
  results.Figure("50_fitted_factors_seconds", stopwatch.Seconds());
  results.Figure(
      "50_fitted_factors_fallbacks",
      static_cast<double>(std::ranges::count_if(market->scenarios().forecasts, [](const auto& one) {
        return one && !one->fallback.empty();
      })));
  return absl::OkStatus();
}

}  // namespace

absl::Status BenchFit(const ReferenceLoad& load, bool quick, Results& results) {
  PLIMSOLL_ASSIGN(const auto windows, Windows(load.market->data()));
  std::vector<double> ours;
  std::vector<double> theirs;
  for (int round = 0; round < (quick ? 3 : 20); ++round) {
    for (const std::vector<double>& returns : windows) {
      const Fit fit = Timed(ours, [&] { return FitModel({}, returns); });
      const VolatilityModel peer = Timed(theirs, [&] { return QuantLibGarch(returns); });
      const double peer_likelihood = LogLikelihood(peer, Distribution::kNormal, returns);
      if (!fit.fallback.empty() || fit.log_likelihood < peer_likelihood) {
        return absl::InternalError(fmt::format("our likelihood is {}, and QuantLib's {}",
                                               fit.log_likelihood, peer_likelihood));
      }
    }
  }
  const double our_time = results.Time("fit", ours);
  results.AtLeast("fit_vs_quantlib", results.Time("quantlib_fit", theirs) / our_time, 2);
  return TimeFittedMarket(load.market->definition(), results);
}

}  // namespace plimsoll
