#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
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

}  // namespace
}  // namespace plimsoll
