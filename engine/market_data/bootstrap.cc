#include "plimsoll/engine/market_data/bootstrap.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/quoted_instrument.h"

namespace plimsoll {
namespace {

bool HasQuotes(const Curve& curve) { return !curve.pillars.empty() && curve.pillars.front().quote; }

// An instrument ends at most a few weeks after its tenor, by its spot date and its payment lag.
bool EndsInTime(const Curve& curve, Date day) {
  return (day + curve.pillars.back().tenor + 120).IsSupported();
}

// The instruments of one curve on one day, with the other curves and the exchange rates that they
// depend on.
class CurveSolver {
 public:
  CurveSolver(const MarketData& market, const Curve& curve, Date day)
      : market_(market),
        curve_(curve),
        id_(static_cast<CurveId>(&curve - market.curves.data())),
        day_(day),
        state_{std::vector(market.curves.size(), ZeroCurve(day, curve.interpolation)),
               std::vector(market.currencies.size(), 1.0)} {
    for (const Pillar& pillar : curve.pillars)
      instruments_.emplace_back(market, curve, pillar, day);
  }

  // Returns false if some value that the instruments need is unknown.
  bool TakeOtherFactors(const FactorLookup& lookup) {
    std::set<CurveId> taken = {id_};
    for (const QuotedInstrument& instrument : instruments_) {
      for (const CurveId id : instrument.Curves()) {
        if (!taken.insert(id).second) continue;
        std::optional<ZeroCurve> other = ZeroCurveOf(market_, market_.curves[id], day_, lookup);
        if (!other || market_.curves[id].pillars.empty()) return false;
        state_.curves[id] = *std::move(other);
      }
      for (const CurrencyId id : instrument.ExchangeRates()) {
        const std::optional<FactorId> fx = market_.currencies[id].fx;
        const std::optional<double> rate = fx ? lookup(*fx) : 1.0;
        if (!rate) return false;
        state_.exchange_rates[id] = *rate;
      }
    }
    return true;
  }

  // Returns the zero rate of each pillar, in the curve's compounding.
  absl::StatusOr<std::vector<double>> Solve(std::span<const double> quotes) {
    // Instruments of different conventions need not end in the order of their tenors.
    std::vector<size_t> order(quotes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](size_t p) { return instruments_[p].last_day(); });
    constexpr int kMostPasses = 50;
    constexpr double kSettled = 1e-12;
    const bool needs_passes =
        std::ranges::any_of(instruments_, &QuotedInstrument::IsPaidAfterLastDay);
    std::vector<double> zeros(quotes.size());
    for (int pass = 0; pass < kMostPasses; ++pass) {
      PLIMSOLL_TRY(FitEach(order, quotes));
      double largest_change = 0;
      for (const size_t p : order) {
        const double zero = QuotedRate(RateOf(p), curve_.compounding);
        largest_change = std::max(largest_change, std::abs(zero - std::exchange(zeros[p], zero)));
      }
      if (needs_passes && (pass == 0 || largest_change > kSettled)) continue;
      PLIMSOLL_TRY(CheckSharedPillars(order, quotes));
      return zeros;
    }
    return BadInput("curve.{}: on {} its zero rates do not settle; check its payment lags",
                    curve_.name, day_.ToString());
  }

 private:
  double RateOf(size_t p) const { return state_.curves[id_].Rate(instruments_[p].last_day()); }
  const std::string& NameOfPillar(size_t p) const {
    return market_.factors[curve_.pillars[p].factor].name;
  }

  // Long holidays can make two short instruments end on one day. The first then sets the rate.
  bool EndsWithTheOneBefore(std::span<const size_t> order, size_t i) const {
    return i > 0 && instruments_[order[i]].last_day() == instruments_[order[i - 1]].last_day();
  }

  absl::Status FitEach(std::span<const size_t> order, std::span<const double> quotes) {
    for (size_t i = 0; i < order.size(); ++i) {
      const size_t p = order[i];
      if (!EndsWithTheOneBefore(order, i))
        PLIMSOLL_TRY(At(NameOfPillar(p), Fit(instruments_[p], quotes[p])));
    }
    return absl::OkStatus();
  }

  // Fails if an instrument that shares its pillar needs a clearly different rate there. A curve of
  // `quotes` is not held to this, since files that were once valid must stay so.
  absl::Status CheckSharedPillars(std::span<const size_t> order, std::span<const double> quotes) {
    // Neighbouring quotes often differ by tens of basis points. When a clearing carries them to a
    // day on which they end together, that must not stop it.
    constexpr double kMostApart = 0.01;
    for (size_t i = 0; i < order.size(); ++i) {
      const size_t p = order[i];
      const std::optional<ParQuote>& quote = curve_.pillars[p].quote;
      if (!EndsWithTheOneBefore(order, i) || !quote || quote->kind != QuoteKind::kByConvention)
        continue;
      const QuotedInstrument& instrument = instruments_[p];
      const double shared = RateOf(p);
      PLIMSOLL_TRY(At(NameOfPillar(p), Fit(instrument, quotes[p])));
      if (std::abs(RateOf(p) - shared) > kMostApart) {
        return BadInput("{}: on {} the {} and the {} both end on {}, and no zero rate fits both",
                        NameOfPillar(p), day_.ToString(), instruments_[order[i - 1]].Name(),
                        instrument.Name(), instrument.last_day().ToString());
      }
      state_.curves[id_].Set(instrument.last_day(), shared);
    }
    return absl::OkStatus();
  }

  absl::Status Fit(const QuotedInstrument& instrument, double quote) {
    constexpr double kLowest = -0.5;
    constexpr double kHighest = 2;
    PLIMSOLL_ASSIGN(const ImpliedQuote implied, instrument.Pricing());
    const auto miss = [&](double rate) {
      state_.curves[id_].Set(instrument.last_day(), rate);
      return implied(state_) - quote;
    };
    const double low = miss(kLowest);
    const double high = miss(kHighest);
    if (!(low * high < 0 && std::isfinite(high - low))) {
      return BadInput("on {} no zero rate from -50% to 200% gives the quote {:.6g} of the {}",
                      day_.ToString(), quote / kPercent, instrument.Name());
    }
    std::uintmax_t most_steps = 100;
    const auto [below, above] = boost::math::tools::toms748_solve(
        miss, kLowest, kHighest, low, high,
        [](double a, double b) { return std::abs(a - b) < 1e-14; }, most_steps);
    miss(std::midpoint(below, above));
    return absl::OkStatus();
  }

  const MarketData& market_;
  const Curve& curve_;
  const CurveId id_;
  const Date day_;
  std::vector<QuotedInstrument> instruments_;
  CurvesAndRates state_;
};

// Lists the curves of par quotes so that each comes after those that its instruments depend on.
class SolvingOrder {
 public:
  static absl::StatusOr<std::vector<const Curve*>> Of(const MarketData& market) {
    SolvingOrder order(market);
    for (const Curve& curve : market.curves) PLIMSOLL_TRY(order.Add(curve));
    return std::move(order.curves_);
  }

 private:
  // A curve that waits for another, and the instrument that makes it wait.
  struct Wait {
    const Curve* curve;
    std::string instrument;
  };

  explicit SolvingOrder(const MarketData& market) : market_(market) {}

  absl::Status Add(const Curve& curve) {
    if (!HasQuotes(curve) || std::ranges::count(curves_, &curve) > 0) return absl::OkStatus();
    if (std::ranges::count(waits_, &curve, &Wait::curve) > 0) return Cycle(curve);
    if (!EndsInTime(curve, market_.as_of))
      return BadInput("curve.{}: its last quote ends after the year {}", curve.name,
                      Date::kLastYear);
    for (const Pillar& pillar : curve.pillars) {
      const QuotedInstrument instrument(market_, curve, pillar, market_.as_of);
      waits_.push_back({&curve, instrument.Name()});
      for (const CurveId id : instrument.Curves()) {
        if (&market_.curves[id] != &curve) PLIMSOLL_TRY(Add(market_.curves[id]));
      }
      waits_.pop_back();
    }
    curves_.push_back(&curve);
    return absl::OkStatus();
  }

  absl::Status Cycle(const Curve& first) const {
    std::string steps;
    for (auto wait = std::ranges::find(waits_, &first, &Wait::curve); wait != waits_.end();
         ++wait) {
      const Curve& needed = wait + 1 != waits_.end() ? *(wait + 1)->curve : first;
      steps += fmt::format("{}the {} of curve.{} needs curve.{}", steps.empty() ? "" : ", and ",
                           wait->instrument, wait->curve->name, needed.name);
    }
    return BadInput("curve.{}: its quotes lead back to itself: {}", first.name, steps);
  }

  const MarketData& market_;
  std::vector<const Curve*> curves_;
  std::vector<Wait> waits_;
};

absl::Status BootstrapHistory(const Curve& curve, Date from, MarketData& market) {
  std::vector<const Factor*> quoted;
  std::set<Date> days;
  std::string source;
  for (const Pillar& pillar : curve.pillars) {
    if (!pillar.quote) continue;
    quoted.push_back(&pillar.quote->series);
    if (!quoted.back()->history) continue;
    source = quoted.back()->history->source();
    for (const Observation& seen : quoted.back()->history->observations()) days.insert(seen.date);
  }
  Faults faults;
  std::vector<std::vector<Observation>> histories(quoted.size());
  for (size_t p = 0; p < quoted.size(); ++p) {
    if (const Series* known = market.factors[curve.pillars[p].factor].history.get())
      std::ranges::copy(known->UpTo(from - 1), std::back_inserter(histories[p]));
  }
  for (const Date day : days) {
    if (day < from || !EndsInTime(curve, day)) continue;
    std::vector<double> quotes;
    for (const Factor* series : quoted) {
      if (const auto quote = KnownOn(*series, day, market.max_stale_days)) quotes.push_back(*quote);
    }
    CurveSolver solver(market, curve, day);
    const auto known = [&](FactorId f) {
      return KnownOn(market.factors[f], day, market.max_stale_days);
    };
    // A day that cannot be solved for want of data is left out. A scenario set that needs it then
    // reports the curve's history as stale or too short.
    if (quotes.size() < quoted.size() || !solver.TakeOtherFactors(known)) continue;
    const absl::StatusOr<std::vector<double>> zeros = solver.Solve(quotes);
    if (day <= market.as_of) faults.Add(zeros.status());
    for (size_t p = 0; zeros.ok() && p < quoted.size(); ++p)
      histories[p].push_back({day, (*zeros)[p]});
  }
  for (size_t p = 0; p < quoted.size() && !days.empty(); ++p) {
    market.factors[curve.pillars[p].factor].history =
        std::make_shared<Series>("bootstrapped from " + source, std::move(histories[p]));
  }
  return faults.ToStatus();
}

absl::StatusOr<std::vector<double>> TodaysQuotes(const MarketData& market, const Curve& curve) {
  std::vector<double> quotes;
  for (const Pillar& pillar : curve.pillars) {
    if (!pillar.quote) continue;
    PLIMSOLL_ASSIGN(quotes.emplace_back(), TodaysValue(pillar.quote->series, market));
  }
  return quotes;
}

}  // namespace

absl::Status BootstrapHistories(MarketData& market, Date from) {
  PLIMSOLL_ASSIGN(const std::vector<const Curve*> curves, SolvingOrder::Of(market));
  Faults faults;
  for (const Curve* curve : curves) faults.Add(BootstrapHistory(*curve, from, market));
  return faults.ToStatus();
}

absl::Status BootstrapToday(const MarketData& market, std::span<double> values) {
  PLIMSOLL_ASSIGN(const std::vector<const Curve*> curves, SolvingOrder::Of(market));
  for (const Curve* curve : curves) {
    PLIMSOLL_ASSIGN(const std::vector<double> quotes, TodaysQuotes(market, *curve));
    CurveSolver solver(market, *curve, market.as_of);
    if (!solver.TakeOtherFactors([&](FactorId f) { return values[f]; }))
      return BadInput("curve.{}: its quotes need a curve that has no tenor", curve->name);
    PLIMSOLL_ASSIGN(const std::vector<double> zeros, solver.Solve(quotes));
    for (size_t p = 0; p < zeros.size(); ++p) values[curve->pillars[p].factor] = zeros[p];
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<RepricedQuote>> RepriceQuotes(const MarketData& market,
                                                         const Curve& curve,
                                                         const CurvesAndRates& today) {
  PLIMSOLL_ASSIGN(const std::vector<double> quotes, TodaysQuotes(market, curve));
  std::vector<RepricedQuote> repriced;
  for (size_t p = 0; p < quotes.size(); ++p) {
    const QuotedInstrument instrument(market, curve, curve.pillars[p], market.as_of);
    PLIMSOLL_ASSIGN(const ImpliedQuote implied, instrument.Pricing());
    repriced.push_back({curve.pillars[p].tenor, instrument.Name(), instrument.last_day(),
                        instrument.IsQuotedInPoints(), quotes[p] / kPercent,
                        implied(today) / kPercent});
  }
  return repriced;
}

}  // namespace plimsoll
