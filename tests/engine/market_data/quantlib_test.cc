#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/termstructures/yield/oisratehelper.hpp>
#include <ql/termstructures/yield/piecewiseyieldcurve.hpp>
#include <ql/termstructures/yield/ratehelpers.hpp>

#include "plimsoll/bench/peer/quantlib_market.h"
#include "plimsoll/engine/market_data/quoted_instrument.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

std::string QuotedMarket(Date as_of, int start_days, Dice& dice) {
  std::string values;
  for (const char* tenor : {"2W", "1M", "18M", "2Y", "5Y", "10Y"})
    values += fmt::format("{} = {}, ", tenor, dice.Hundredths(700, 900).ToString());
  return fmt::format(R"(as_of = {}
    base_currency = "RUB"
    calendar.T.base = "TARGET"
    currency = {{ RUB.calendar = "T", USD.discount = "USD" }}
    fx.USD.value = 90
    hypothetical.scenario.s.fx = "+1%"
    curve.USD = {{ compounding = "continuous", values.1Y = 4 }}
    [curve.RUB]
    compounding = "continuous"
    values = {{ {}3M = 0.9, 9M = 2.9 }}
    quotes = {{ calendar = "T", start_days = {}, deposits = ["2W", "1M"], deposit_day_count = "ACT/360", fx_swaps = ["3M", "9M"], against = "USD", swaps = ["18M", "2Y", "5Y", "10Y"], swap_day_count = "30E/360" }})",
                     as_of.ToString(), values, start_days);
}

TEST_CASE("a bootstrapped curve agrees with QuantLib's, on random days and quotes") {
  Dice dice(51);
  const Calendar target(BaseCalendar::kTarget, {}, {});
  for (int round = 0; round < 40; ++round) {
    const Date as_of =
        JointCalendar(target).AddBusinessDays(Day("2020-01-01") + dice.From(0, 2'000), 1);
    const int lag = dice.From(0, 2);
    const auto market = Must(BuildMarket(QuotedMarket(as_of, lag, dice)));
    const PeerMarket globals(*market);
    const PeerCalendar calendar(market->data().currencies[0]);
    const ql::Date today = ToPeer(as_of);
    const ql::Handle<ql::YieldTermStructure> dollar(
        ql::ext::make_shared<ql::FlatForward>(today, 0.04, ql::Actual365Fixed()));
    const auto index = ql::ext::make_shared<ql::IborIndex>(
        "X", ql::Period(1, ql::Years), lag, ql::Currency(), calendar, ql::ModifiedFollowing, false,
        ql::Actual360());
    const auto quote = [](double value) {
      return ql::Handle<ql::Quote>(ql::ext::make_shared<ql::SimpleQuote>(value));
    };

    const Curve& curve = market->data().curves.back();
    const auto zero = [&](const Pillar& pillar) {
      return market->scenarios().levels[pillar.factor][market->layout().today];
    };
    // QuantLib's spot rate is for the start date, and ours for today.
    const int days = JointCalendar(target).AddBusinessDays(as_of, lag) - as_of;
    const double spot = 90 * std::exp((zero(curve.pillars.front()) - 0.04) * days / 365);
    std::vector<ql::ext::shared_ptr<ql::RateHelper>> helpers;
    for (const Pillar& pillar : curve.pillars) {
      const ParQuote given = Must(pillar.quote);
      const double value = Must(given.series.value);
      const ql::Period tenor = ToPeer(pillar.tenor);
      if (given.kind == QuoteKind::kDeposit) {
        helpers.emplace_back(new ql::DepositRateHelper(
            value, tenor, lag, calendar, ql::ModifiedFollowing, false, ql::Actual360()));
      } else if (given.kind == QuoteKind::kFxSwap) {
        helpers.emplace_back(new ql::FxSwapRateHelper(quote(value / kPointUnit), quote(spot), tenor,
                                                      lag, calendar, ql::ModifiedFollowing, false,
                                                      true, dollar));
      } else {
        helpers.emplace_back(new ql::SwapRateHelper(value, tenor, calendar, ql::Annual,
                                                    ql::ModifiedFollowing,
                                                    ToPeer(DayCount::kThirtyE360), index));
      }
    }
    const ql::PiecewiseYieldCurve<ql::ZeroYield, ql::Linear> theirs(today, helpers,
                                                                    ql::Actual365Fixed());
    for (const Pillar& pillar : curve.pillars) {
      CAPTURE(as_of, lag, pillar.tenor.ToString());
      const ql::Date end = ToPeer(PillarDate(market->data(), curve, pillar, as_of));
      CHECK(zero(pillar) - theirs.zeroRate(end, ql::Actual365Fixed(), ql::Continuous).rate() ==
            Approx(0).margin(1e-10));
    }
  }
}

constexpr std::array kOvernightTenors = {"1W", "3M", "1Y", "18M", "3Y", "7Y"};
constexpr std::array kFraTenors = {"6M", "9M"};
constexpr std::array kSwapTenors = {"1Y", "2Y", "5Y", "10Y"};

std::string RandomQuotes(std::span<const char* const> tenors, int level, Dice& dice) {
  std::string values;
  for (const char* tenor : tenors) {
    values += fmt::format("{}{} = {}", values.empty() ? "" : ", ", tenor,
                          dice.Hundredths(level, level + 60).ToString());
  }
  return "{ " + values + " }";
}

// The projection curve comes first in the file, though it can only be solved second. The longest
// swap has no lag, since QuantLib has another rule for a payment past the last pillar.
std::string TwoCurveMarket(Date as_of, int start_days, int payment_lag, Dice& dice) {
  const int level = dice.From(50, 1'500);
  const std::string fras = RandomQuotes(kFraTenors, level + 30, dice);
  const std::string swaps = RandomQuotes(kSwapTenors, level + 30, dice);
  const std::string longest = RandomQuotes(std::array{"12Y"}, level, dice);
  return fmt::format(R"(as_of = {0}
    base_currency = "EUR"
    calendar.T.base = "TARGET"
    currency.EUR = {{ calendar = "T", discount = "OIS" }}
    hypothetical.scenario.s.curve = "+1bp"
    index.ON = {{ currency = "EUR", curve = "OIS", tenor = "ON", day_count = "ACT/360" }}
    index.TERM = {{ currency = "EUR", curve = "3M", tenor = "3M", day_count = "ACT/360", fixing_days = {1} }}
    convention.OIS = {{ product = "irs", currency = "EUR", index = "ON", start_days = {1}, day_count = "ACT/360", payment_lag = {2} }}
    convention.LONG = {{ product = "irs", currency = "EUR", index = "ON", start_days = {1}, day_count = "ACT/360" }}
    convention.FRA = {{ product = "fra", currency = "EUR", index = "TERM", start_days = {1} }}
    convention.IRS = {{ product = "irs", currency = "EUR", index = "TERM", start_days = {1}, day_count = "30/360", fixed_frequency = "6M" }}
    [curve.3M]
    interpolation = "log_linear"
    instruments = [{{ convention = "FRA", values = {3} }}, {{ convention = "IRS", values = {4} }}]
    [curve.OIS]
    interpolation = "log_linear"
    instruments = [{{ convention = "OIS", values = {5} }}, {{ convention = "LONG", values = {6} }}])",
                     as_of.ToString(), start_days, payment_lag, fras, swaps,
                     RandomQuotes(kOvernightTenors, level, dice), longest);
}

TEST_CASE("two curves that are bootstrapped together agree with QuantLib's, on random terms") {
  using PeerCurve = ql::PiecewiseYieldCurve<ql::Discount, ql::LogLinear>;
  using Helpers = std::vector<ql::ext::shared_ptr<ql::RateHelper>>;
  Dice dice(52);
  const Calendar target(BaseCalendar::kTarget, {}, {});
  for (int round = 0; round < 30; ++round) {
    // QuantLib's helpers turn on the end-of-month rule by themselves, so the days stay clear of it.
    const Date as_of = JointCalendar(target).AddBusinessDays(
        Must(Date::FromCivil(dice.From(2020, 2030), dice.From(1, 12), dice.From(1, 17))), 1);
    const int start_days = dice.From(0, 2);
    const int payment_lag = dice.From(0, 2);
    const auto market = Must(BuildMarket(TwoCurveMarket(as_of, start_days, payment_lag, dice)));
    const MarketData& data = market->data();
    const PeerMarket globals(*market);
    const PeerCalendar calendar(data.currencies[0]);
    const auto quote_of = [](const Pillar& pillar) {
      return ql::Handle<ql::Quote>(
          ql::ext::make_shared<ql::SimpleQuote>(Must(Must(pillar.quote).series.value)));
    };

    const auto overnight = ql::ext::make_shared<ql::OvernightIndex>("ON", 0, ql::Currency(),
                                                                    calendar, ql::Actual360());
    Helpers of_discount;
    for (const Pillar& pillar : data.curves[1].pillars) {
      of_discount.emplace_back(new ql::OISRateHelper(
          start_days, ToPeer(pillar.tenor), quote_of(pillar), overnight, {}, true,
          pillar.tenor == Tenor::Years(12) ? 0 : payment_lag, ql::Following, ql::Annual,
          ql::Calendar(), ql::Period(0, ql::Days), 0, ql::Pillar::MaturityDate));
    }
    const ql::Handle<ql::YieldTermStructure> discount(
        ql::ext::make_shared<PeerCurve>(ToPeer(as_of), of_discount, ql::Actual365Fixed()));
    const auto term = ql::ext::make_shared<ql::IborIndex>(
        "TERM", ql::Period(3, ql::Months), start_days, ql::Currency(), calendar,
        ql::ModifiedFollowing, false, ql::Actual360());
    Helpers of_projection;
    for (const Pillar& pillar : data.curves[0].pillars) {
      if (pillar.tenor.count < 12) {
        of_projection.emplace_back(new ql::FraRateHelper(
            quote_of(pillar), pillar.tenor.count - 3, term, ql::Pillar::MaturityDate, {}, false));
      } else {
        of_projection.emplace_back(new ql::SwapRateHelper(
            quote_of(pillar), ToPeer(pillar.tenor), calendar, ql::Semiannual, ql::ModifiedFollowing,
            ToPeer(DayCount::kThirty360), term, {}, ql::Period(0, ql::Days), discount));
      }
    }
    const PeerCurve projection(ToPeer(as_of), of_projection, ql::Actual365Fixed());

    const CurvesAndRates ours = TodaysCurvesAndRates(data, market->scenarios().TodaysLevels());
    for (Date day = as_of + 1; day < as_of + 3'600; day = day + 37) {
      CAPTURE(as_of, start_days, payment_lag, day);
      REQUIRE(ours.curves[1].Discount(day) ==
              Approx(discount->discount(ToPeer(day))).epsilon(1e-10));
      REQUIRE(ours.curves[0].Discount(day) ==
              Approx(projection.discount(ToPeer(day))).epsilon(1e-10));
    }
  }
}

}  // namespace
}  // namespace plimsoll
