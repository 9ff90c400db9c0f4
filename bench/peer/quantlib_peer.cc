#include "plimsoll/bench/peer/quantlib_peer.h"

#include <ql/cashflows/fixedratecoupon.hpp>
#include <ql/cashflows/iborcoupon.hpp>
#include <ql/cashflows/simplecashflow.hpp>
#include <ql/instruments/swap.hpp>
#include <ql/pricingengines/swap/discountingswapengine.hpp>
#include <ql/time/calendars/jointcalendar.hpp>
#include <ql/time/schedule.hpp>

#include "plimsoll/bench/peer/quantlib_market.h"

namespace plimsoll {
namespace {

ql::Date DateOf(const std::optional<When>& when) {
  return ToPeer(std::get<Date>(when.value_or(Date())));
}

double NumberOf(const std::optional<Decimal>& value) {
  return value.value_or(Decimal()).ToDouble();
}

double NumberOf(const std::optional<Level>& level) {
  return std::get<Decimal>(level.value_or(Decimal())).ToDouble();
}

ql::Leg Payment(double amount, const ql::Date& date) {
  return {ql::ext::make_shared<ql::SimpleCashFlow>(amount, date)};
}

}  // namespace

class QuantLibPeer::State {
 public:
  explicit State(const Market& market) : market_(market) {}

  std::function<double(size_t)> Prepare(const Deal& deal) {
    const Currency& own = market_.CurrencyNamed(deal.currency);
    const Currency& other = market_.CurrencyNamed(deal.other_currency);
    const double sign = deal.side == Side::kBuy || deal.side == Side::kReceive ? 1 : -1;
    const double notional = sign * NumberOf(deal.notional);
    const ql::DayCounter day_count = ToPeer(deal.day_count.value_or(DayCount::kActual365Fixed));
    const PeerCalendar calendar(own);
    std::vector<Part> parts;
    if (deal.product == Product::kIrs) {
      const auto index = market_.Index(deal.index);
      const ql::Schedule schedule(DateOf(deal.start), DateOf(deal.end),
                                  deal.frequency ? ToPeer(*deal.frequency) : index->tenor(),
                                  calendar, ql::ModifiedFollowing, ql::ModifiedFollowing,
                                  ql::DateGeneration::Backward, deal.roll.has_value());
      parts.push_back(Hold(own, {ql::FixedRateLeg(schedule).withNotionals(notional).withCouponRates(
                                     NumberOf(deal.rate) / 100, day_count),
                                 ql::IborLeg(schedule, index)
                                     .withNotionals(-notional)
                                     .withPaymentDayCounter(index->dayCounter())
                                     .withSpreads(NumberOf(deal.spread) / 100)}));
    } else if (deal.product == Product::kFxForward) {
      const ql::Date paid = ql::JointCalendar(calendar, PeerCalendar(other))
                                .adjust(DateOf(deal.end), ql::ModifiedFollowing);
      parts.push_back(Hold(own, {Payment(notional, paid)}));
      parts.push_back(Hold(other, {Payment(-notional * NumberOf(deal.price), paid)}));
    } else {
      const ql::Date paid = calendar.adjust(DateOf(deal.end), ql::ModifiedFollowing);
      const ql::Date from = calendar.adjust(DateOf(deal.start), ql::ModifiedFollowing);
      const double share =
          deal.rate ? NumberOf(deal.rate) / 100 * day_count.yearFraction(from, paid) : 1;
      parts.push_back(Hold(own, {Payment(notional * share, paid)}));
    }
    return [this, parts](size_t scenario) {
      market_.MoveTo(scenario);
      double value = 0;
      for (const Part& part : parts) value += part.instrument->NPV() * market_.Rate(*part.currency);
      return value;
    };
  }

 private:
  struct Part {
    const Currency* currency;
    ql::ext::shared_ptr<ql::Instrument> instrument;
  };

  Part Hold(const Currency& currency, const std::vector<ql::Leg>& legs) {
    auto swap = ql::ext::make_shared<ql::Swap>(legs, std::vector<bool>(legs.size(), false));
    swap->setPricingEngine(
        ql::ext::make_shared<ql::DiscountingSwapEngine>(market_.Discount(currency)));
    return {&currency, swap};
  }

  PeerMarket market_;
};

QuantLibPeer::QuantLibPeer(const Market& market) : state_(std::make_unique<State>(market)) {}

QuantLibPeer::~QuantLibPeer() = default;

std::function<double(size_t)> QuantLibPeer::Prepare(const Deal& deal) {
  return state_->Prepare(deal);
}

}  // namespace plimsoll
