#include "plimsoll/engine/market_data/bootstrap.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/schedule.h"

namespace plimsoll {
namespace {

// A Lookup returns a factor's value on the day being solved, if it is known.
using Lookup = std::function<std::optional<double>(FactorId)>;

// A ZeroCurve is one day's curve of continuous rates, linear between its nodes and flat beyond
// them.
class ZeroCurve {
 public:
  explicit ZeroCurve(Date day) : day_(day) {}

  void Set(Date date, double rate) { rates_[date - day_] = rate; }
  bool Reaches(Date date) const { return !rates_.empty() && rates_.rbegin()->first >= date - day_; }

  double Rate(Date date) const {
    const int days = date - day_;
    const auto far = rates_.upper_bound(days);
    if (far == rates_.begin()) return far->second;
    const auto near = std::prev(far);
    if (far == rates_.end()) return near->second;
    return std::lerp(near->second, far->second,
                     static_cast<double>(days - near->first) / (far->first - near->first));
  }

  double Discount(Date date) const {
    return portable::Exp(-Rate(date) * (date - day_) / kDaysPerYear);
  }

 private:
  Date day_;
  std::map<int, double> rates_;
};

Date StartDate(const Curve& curve, const Pillar& pillar, Date day) {
  const JointCalendar calendar(*curve.conventions.calendar);
  const Date first_open = calendar.AddBusinessDays(day - 1, 1);
  return pillar.tenor == Tenor::Days(1)
             ? first_open
             : calendar.AddBusinessDays(first_open, curve.conventions.start_days);
}

bool HasFxSwaps(const Curve& curve) {
  return std::ranges::any_of(curve.pillars, [](const Pillar& pillar) {
    return pillar.quote && pillar.quote->kind == QuoteKind::kFxSwap;
  });
}

// An FX swap's price also depends on the foreign currency's discount curve and exchange rate.
struct ForeignMarket {
  ZeroCurve curve;
  double rate = 0;
};

std::optional<ForeignMarket> ForeignMarketOn(const MarketData& market, const Curve& curve, Date day,
                                             const Lookup& lookup) {
  ForeignMarket foreign{ZeroCurve(day)};
  if (!HasFxSwaps(curve)) return foreign;
  const Currency& currency = market.currencies[curve.conventions.against];
  const std::optional<double> rate = lookup(currency.fx.value_or(0));
  if (!rate) return std::nullopt;
  foreign.rate = *rate;
  const Curve& other = market.curves[currency.discount.value_or(0)];
  for (const Pillar& pillar : other.pillars) {
    const std::optional<double> zero = lookup(pillar.factor);
    if (!zero) return std::nullopt;
    foreign.curve.Set(PillarDate(other, pillar, day), ContinuousRate(*zero, other.compounding));
  }
  return foreign;
}

// Returns a function that gives the par quote of the pillar's instrument on a trial curve. For a
// swap that is (D(start) - D(end)) / annuity, where D is the discount factor. The function may
// refer to `foreign`, which must outlive it.
absl::StatusOr<std::function<double(const ZeroCurve&)>> ImpliedQuote(const Curve& curve,
                                                                     const Pillar& pillar, Date day,
                                                                     const ForeignMarket& foreign) {
  const QuoteConventions& conventions = curve.conventions;
  const QuoteKind kind = pillar.quote ? pillar.quote->kind : QuoteKind::kDeposit;
  const Date start = StartDate(curve, pillar, day);
  std::vector<Date> dates = {start, PillarDate(curve, pillar, day)};
  if (kind == QuoteKind::kFxSwap) {
    return [dates, &foreign](const ZeroCurve& own) {
      const auto forward = [&](Date date) {
        return foreign.rate * foreign.curve.Discount(date) / own.Discount(date);
      };
      return kPointUnit * (forward(dates.back()) - forward(dates.front()));
    };
  }
  if (kind == QuoteKind::kSwap) {
    PLIMSOLL_TRY(BuildSchedule({start, start + pillar.tenor, conventions.swap_frequency},
                               JointCalendar(*conventions.calendar), dates));
  }
  // A deposit is a swap of one period.
  const DayCount day_count =
      kind == QuoteKind::kSwap ? conventions.swap_day_count : conventions.deposit_day_count;
  std::vector<double> years;
  for (size_t i = 1; i < dates.size(); ++i)
    years.push_back(YearFraction(day_count, dates[i - 1], dates[i]));
  return [dates, years](const ZeroCurve& own) {
    double annuity = 0;
    for (size_t i = 0; i < years.size(); ++i) annuity += years[i] * own.Discount(dates[i + 1]);
    return (own.Discount(dates.front()) - own.Discount(dates.back())) / annuity;
  };
}

// Returns the zero rate of each pillar, in the curve's compounding.
absl::StatusOr<std::vector<double>> Solve(const Curve& curve, Date day,
                                          std::span<const double> quotes,
                                          const ForeignMarket& foreign) {
  constexpr double kLowest = -0.5;
  constexpr double kHighest = 2;
  ZeroCurve own(day);
  std::vector<double> zeros;
  for (size_t p = 0; p < curve.pillars.size(); ++p) {
    const Pillar& pillar = curve.pillars[p];
    const Date end = PillarDate(curve, pillar, day);
    // Long holidays can make two short instruments end on one day. The first then sets the rate.
    if (!own.Reaches(end)) {
      PLIMSOLL_ASSIGN(const auto implied, ImpliedQuote(curve, pillar, day, foreign));
      const auto miss = [&](double rate) {
        own.Set(end, rate);
        return implied(own) - quotes[p];
      };
      const double low = miss(kLowest);
      const double high = miss(kHighest);
      if (!(low < 0 && high > 0 && std::isfinite(high - low))) {
        return BadInput("curve.{}.{}: on {} no zero rate from -50% to 200% gives the quote {:.6g}",
                        curve.name, pillar.tenor.ToString(), day.ToString(), 100 * quotes[p]);
      }
      std::uintmax_t most_steps = 100;
      const auto [below, above] = boost::math::tools::toms748_solve(
          miss, kLowest, kHighest, low, high,
          [](double a, double b) { return std::abs(a - b) < 1e-14; }, most_steps);
      own.Set(end, std::midpoint(below, above));
    }
    zeros.push_back(QuotedRate(own.Rate(end), curve.compounding));
  }
  return zeros;
}

// Returns the curves of par quotes in the order to solve them. A curve of FX swaps needs the
// foreign curve, so it comes after the others.
absl::StatusOr<std::vector<const Curve*>> QuotedCurves(const MarketData& market) {
  std::vector<const Curve*> curves;
  for (const Curve& curve : market.curves) {
    if (curve.pillars.front().quote) curves.push_back(&curve);
    const std::optional<CurveId> foreign = market.currencies[curve.conventions.against].discount;
    if (HasFxSwaps(curve) && HasFxSwaps(market.curves[foreign.value_or(0)])) {
      return BadInput("curve.{}: its FX swaps are against a curve that is itself made of FX swaps",
                      curve.name);
    }
  }
  std::ranges::stable_sort(curves, {}, [](const Curve* curve) { return HasFxSwaps(*curve); });
  return curves;
}

std::optional<double> KnownOn(const Factor& factor, Date day, int max_stale_days) {
  if (!factor.history) return factor.value;
  const std::span<const Observation> known = factor.history->UpTo(day);
  if (known.empty() || day - known.back().date > max_stale_days) return std::nullopt;
  return known.back().value;
}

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
    if (day < from) continue;
    std::vector<double> quotes;
    for (const Factor* series : quoted) {
      if (const auto quote = KnownOn(*series, day, market.max_stale_days)) quotes.push_back(*quote);
    }
    const std::optional<ForeignMarket> foreign = ForeignMarketOn(
        market, curve, day,
        [&](FactorId f) { return KnownOn(market.factors[f], day, market.max_stale_days); });
    // A day that cannot be solved for want of data is left out. A scenario set that needs it then
    // reports the curve's history as stale or too short.
    if (quotes.size() < quoted.size() || !foreign ||
        !(day + curve.pillars.back().tenor + 40).IsSupported())
      continue;
    const absl::StatusOr<std::vector<double>> zeros = Solve(curve, day, quotes, *foreign);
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

}  // namespace

Date PillarDate(const Curve& curve, const Pillar& pillar, Date day) {
  if (!pillar.quote) return day + pillar.tenor;
  const JointCalendar calendar(*curve.conventions.calendar);
  const Date start = StartDate(curve, pillar, day);
  const Date end = calendar.ModifiedFollowing(start + pillar.tenor);
  // At a month's end, Modified Following can move the end of a short term back onto its start.
  return end <= start ? calendar.AddBusinessDays(start, 1) : end;
}

absl::Status BootstrapHistories(MarketData& market, Date from) {
  PLIMSOLL_ASSIGN(const std::vector<const Curve*> curves, QuotedCurves(market));
  Faults faults;
  for (const Curve* curve : curves) faults.Add(BootstrapHistory(*curve, from, market));
  return faults.ToStatus();
}

absl::Status BootstrapToday(const MarketData& market, std::span<double> values) {
  PLIMSOLL_ASSIGN(const std::vector<const Curve*> curves, QuotedCurves(market));
  for (const Curve* curve : curves) {
    if (!(market.as_of + curve->pillars.back().tenor + 40).IsSupported()) {
      return BadInput("curve.{}: its last quote ends after the year {}", curve->name,
                      Date::kLastYear);
    }
    std::vector<double> quotes;
    for (const Pillar& pillar : curve->pillars) {
      if (!pillar.quote) continue;
      PLIMSOLL_ASSIGN(quotes.emplace_back(), TodaysValue(pillar.quote->series, market));
    }
    const std::optional<ForeignMarket> foreign =
        ForeignMarketOn(market, *curve, market.as_of, [&](FactorId f) { return values[f]; });
    PLIMSOLL_ASSIGN(const std::vector<double> zeros,
                    Solve(*curve, market.as_of, quotes,
                          foreign.value_or(ForeignMarket{ZeroCurve(market.as_of)})));
    for (size_t p = 0; p < zeros.size(); ++p) values[curve->pillars[p].factor] = zeros[p];
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
