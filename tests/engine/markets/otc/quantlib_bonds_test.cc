#include <ql/cashflows/cashflows.hpp>
#include <ql/cashflows/fixedratecoupon.hpp>
#include <ql/cashflows/simplecashflow.hpp>
#include <ql/math/rounding.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

#include "plimsoll/bench/peer/quantlib_market.h"
#include "plimsoll/bench/support/dice.h"
#include "plimsoll/engine/markets/priced_deal.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

Bond RandomBond(const MarketData& market, Dice& dice) {
  const int days = dice.From(30, 9'000);
  return {
      .name = fmt::format("B{}", market.bonds.size()),
      .currency = Must(FindByName(market.currencies, dice.Pick({"RUB", "USD"}), "")),
      .curve = Must(FindByName(market.curves, dice.Pick({"RUB", "USD", "CSA"}), "")),
      .face = Decimal(dice.Pick({100, 1'000})),
      .coupon = dice.OneIn(8) ? Decimal() : dice.Hundredths(100, 1'500),
      .period = dice.Pick({Tenor::Days(91), Tenor::Days(182), Tenor::Months(6), Tenor::Years(1)}),
      .maturity = market.as_of + days,
      .price = days < 1'000 ? dice.Hundredths(9'700, 10'100) : dice.Hundredths(6'000, 12'000),
      .haircut = dice.Hundredths(0, 2'000)};
}

// The bond's flows from QuantLib's schedule and coupons, and its accrued interest.
std::pair<ql::Leg, double> PeerFlowsOf(const Bond& bond, const ql::Date& today) {
  // The nudge keeps an exact half from falling just short in binary.
  const auto in_hundredths = [](double amount) { return ql::ClosestRounding(2)(amount + 1e-9); };
  const bool in_days = bond.period.unit == Tenor::Unit::kDays;
  const ql::Schedule schedule(today - 800, ToPeer(bond.maturity), ToPeer(bond.period),
                              ql::NullCalendar(), ql::Unadjusted, ql::Unadjusted,
                              ql::DateGeneration::Backward, false);
  const ql::DayCounter years =
      in_days ? ql::DayCounter(ql::Actual365Fixed()) : ql::ActualActual(ql::ActualActual::ISMA);
  ql::Leg flows;
  double accrued = 0;
  for (const auto& flow : ql::Leg(ql::FixedRateLeg(schedule)
                                      .withNotionals(bond.face.ToDouble())
                                      .withCouponRates(bond.coupon.ToDouble() / 100, years))) {
    if (flow->date() <= today) continue;
    const auto coupon = ql::ext::dynamic_pointer_cast<ql::Coupon>(flow);
    const double amount = in_hundredths(coupon->amount());
    if (flows.empty()) {
      accrued = in_hundredths(amount * static_cast<double>(today - coupon->accrualStartDate()) /
                              static_cast<double>(coupon->date() - coupon->accrualStartDate()));
    }
    flows.emplace_back(ql::ext::make_shared<ql::SimpleCashFlow>(amount, flow->date()));
  }
  flows.emplace_back(
      ql::ext::make_shared<ql::Redemption>(bond.face.ToDouble(), ToPeer(bond.maturity)));
  return {flows, accrued};
}

TEST_CASE("bonds agree with QuantLib on random terms, today and in a scenario") {
  MarketDefinition definition = SampleDefinition();
  Dice dice(61);
  while (definition.data.bonds.size() < 200)
    definition.data.bonds.push_back(RandomBond(definition.data, dice));
  const auto market = Must(Market::Build(definition));
  PeerMarket peer(*market);
  const ql::Actual365Fixed years;
  for (size_t place = 0; place < definition.data.bonds.size(); ++place) {
    const Bond& bond = definition.data.bonds[place];
    const BondFigures& ours = market->otc().bonds()[place];
    CAPTURE(place, bond.maturity, bond.period.ToString(), bond.coupon, bond.price);
    const auto [flows, accrued] = PeerFlowsOf(bond, ToPeer(market->data().as_of));
    CHECK(ours.accrued.ToDouble() == Approx(accrued).epsilon(0).margin(1e-9));
    const double dirty = (bond.price.ToDouble() * bond.face.ToDouble() / 100) + accrued;
    const double yield =
        ql::CashFlows::yield(flows, dirty, years, ql::Compounded, ql::Annual, false, {}, {}, 1e-13);
    CHECK(ours.yield == Approx(yield).epsilon(0).margin(1e-10));
    CHECK(ours.duration ==
          Approx(ql::CashFlows::duration(flows, yield, years, ql::Compounded, ql::Annual,
                                         ql::Duration::Macaulay, false))
              .epsilon(1e-9));

    const ql::Handle<ql::YieldTermStructure> curve = peer.CurveAt(bond.curve);
    peer.MoveTo(market->layout().today);
    const double spread = ql::CashFlows::zSpread(flows, dirty, *curve, years, ql::Continuous,
                                                 ql::NoFrequency, false, {}, {}, 1e-13);
    CHECK(ours.spread == Approx(spread).epsilon(0).margin(1e-10));
    const Contribution held = std::get<Contribution>(
        Must(Must(PricedDeal::OfAsset(*market, bond.name)).At(Decimal(10'000), {}, "")));
    for (const size_t s : {market->layout().today, static_cast<size_t>(dice.From(0, 1'500))}) {
      peer.MoveTo(s);
      const double theirs =
          ql::CashFlows::npv(flows, *curve, spread, years, ql::Continuous, ql::NoFrequency, false) *
          (100 - bond.haircut.ToDouble()) * 100 *
          peer.Rate(market->data().currencies[bond.currency]);
      CHECK(ToMoney(held.value + held.changes.At(s)).ToDouble() == Approx(theirs).epsilon(1e-9));
    }
  }
}

}  // namespace
}  // namespace plimsoll
