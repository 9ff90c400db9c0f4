#include "plimsoll/bench/peer/quantlib_peer.h"

#include <ql/cashflows/fixedratecoupon.hpp>
#include <ql/cashflows/iborcoupon.hpp>
#include <ql/cashflows/overnightindexedcoupon.hpp>
#include <ql/cashflows/simplecashflow.hpp>
#include <ql/experimental/averageois/averageoiscouponpricer.hpp>
#include <ql/instruments/forwardrateagreement.hpp>
#include <ql/instruments/swap.hpp>
#include <ql/pricingengines/swap/discountingswapengine.hpp>
#include <ql/time/calendars/jointcalendar.hpp>
#include <ql/time/schedule.hpp>

#include "plimsoll/bench/peer/quantlib_option.h"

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

double SignedNotional(const Deal& deal) {
  return (deal.side == Side::kBuy || deal.side == Side::kReceive ? 1 : -1) *
         NumberOf(deal.notional);
}

ql::DayCounter DayCounterOf(const Deal& deal) {
  return ToPeer(deal.day_count.value_or(DayCount::kActual365Fixed));
}

ql::Leg Payment(double amount, const ql::Date& date) {
  return {ql::ext::make_shared<ql::SimpleCashFlow>(amount, date)};
}

}  // namespace

class QuantLibPeer::State {
 public:
  explicit State(const Market& market) : market_(market) {}

  std::function<double(size_t)> Prepare(const Deal& deal) {
    if (deal.product == Product::kFxOption) {
      return [this, deal](size_t scenario) { return PrepareOption(deal, {&scenario, 1})(0); };
    }
    std::vector<Part> parts;
    if (deal.product == Product::kFra) {
      parts.push_back(HoldFra(deal));
    } else {
      const auto [own, other] = LegsOf(deal);
      parts.push_back(Hold(market_.CurrencyNamed(deal.currency), deal, own));
      if (!other.empty())
        parts.push_back(Hold(market_.CurrencyNamed(deal.other_currency), deal, other));
    }
    return [this, parts](size_t scenario) {
      market_.MoveTo(scenario);
      double value = 0;
      for (const Part& part : parts) value += part.instrument->NPV() * market_.Rate(*part.currency);
      return value;
    };
  }

  std::function<double(size_t)> PrepareOption(const Deal& deal, std::span<const size_t> scenarios) {
    const Currency& currency = market_.CurrencyNamed(deal.currency);
    const ql::Date expiry = CalendarOf(deal, true).adjust(DateOf(deal.end), ql::ModifiedFollowing);
    const auto foreign = market_.Discount(currency, deal.csa);
    const auto base = market_.Discount(market_.CurrencyNamed(""), deal.csa);
    const auto zero = [&](const auto& curve) {
      return curve->zeroRate(expiry, ql::Actual365Fixed(), ql::Continuous).rate();
    };
    std::vector<PeerOption::Inputs> inputs;
    for (const size_t scenario : scenarios) {
      market_.MoveTo(scenario);
      inputs.push_back({market_.Rate(currency), zero(foreign), zero(base),
                        market_.Volatility(currency, expiry)});
    }
    const auto option =
        std::make_shared<PeerOption>(deal.type == OptionType::kCall, NumberOf(deal.strike), expiry);
    return [option, inputs, notional = SignedNotional(deal), premium = NumberOf(deal.price)](
               size_t i) { return notional * (option->Value(inputs[i]) - premium); };
  }

 private:
  using Legs = std::vector<ql::Leg>;

  struct Part {
    const Currency* currency;
    ql::ext::shared_ptr<ql::Instrument> instrument;
  };

  ql::Calendar CalendarOf(const Deal& deal, bool joint) const {
    const std::vector<NamedCalendar>& named = market_.data().calendars;
    if (!deal.calendar.empty())
      return PeerCalendar(named[FindByName(named, deal.calendar, "").value()]);
    const PeerCalendar own(market_.CurrencyNamed(deal.currency));
    return joint ? ql::JointCalendar(own, PeerCalendar(market_.CurrencyNamed(deal.other_currency)))
                 : ql::Calendar(own);
  }

  // QuantLib makes a long stub only from its given date, so the short one's inner date is dropped.
  ql::Schedule ScheduleOf(const Deal& deal, const ql::Period& frequency) const {
    const bool last = deal.stub == Stub::kShortLast || deal.stub == Stub::kLongLast;
    const ql::Calendar calendar = CalendarOf(deal, deal.product == Product::kXccy);
    ql::Schedule schedule(DateOf(deal.start), DateOf(deal.end), frequency, calendar,
                          ql::ModifiedFollowing, ql::ModifiedFollowing,
                          last ? ql::DateGeneration::Forward : ql::DateGeneration::Backward,
                          deal.roll.has_value());
    std::vector<ql::Date> dates = schedule.dates();
    const bool is_long = deal.stub == Stub::kLongFirst || deal.stub == Stub::kLongLast;
    if (!is_long || dates.size() < 3 || schedule.isRegular(last ? dates.size() - 1 : 1))
      return schedule;
    dates.erase(last ? dates.end() - 2 : dates.begin() + 1);
    return {dates, calendar};
  }

  // Interest at `rate` over the index `name`, or over nothing. Without a frequency of its own, the
  // leg takes the deal's, or else the tenor of the index `pace`.
  ql::Leg Interest(const Deal& deal, double notional, const std::string& name, double rate,
                   const std::string& pace, std::optional<Tenor> frequency = std::nullopt) {
    const bool yearly = pace.empty() || market_.Index(pace)->tenor() == ql::Period(1, ql::Days);
    const ql::Period usual = yearly ? ql::Period(1, ql::Years) : market_.Index(pace)->tenor();
    if (!frequency) frequency = deal.frequency;
    const ql::Schedule schedule = ScheduleOf(deal, frequency ? ToPeer(*frequency) : usual);
    const auto lag = static_cast<ql::Natural>(deal.payment_lag.value_or(0));
    if (name.empty()) {
      return ql::FixedRateLeg(schedule)
          .withNotionals(notional)
          .withCouponRates(rate / 100, DayCounterOf(deal))
          .withPaymentLag(lag);
    }
    const auto index = market_.Index(name);
    const auto overnight = ql::ext::dynamic_pointer_cast<ql::OvernightIndex>(index);
    if (!overnight) {
      return ql::IborLeg(schedule, index)
          .withNotionals(notional)
          .withPaymentDayCounter(index->dayCounter())
          .withSpreads(rate / 100)
          .withPaymentLag(lag);
    }
    ql::Leg leg = ql::OvernightLeg(schedule, overnight)
                      .withNotionals(notional)
                      .withPaymentDayCounter(index->dayCounter())
                      .withSpreads(rate / 100)
                      .withPaymentLag(lag);
    const std::vector<RateIndex>& indices = market_.data().indices;
    if (indices[FindByName(indices, name, "").value()].averaging == Averaging::kArithmetic) {
      // Takada's approximation is the logarithm of the growth, as in our method.
      const auto averager =
          ql::ext::make_shared<ql::ArithmeticAveragedOvernightIndexedCouponPricer>(true);
      for (const auto& flow : leg)
        ql::ext::dynamic_pointer_cast<ql::FloatingRateCoupon>(flow)->setPricer(averager);
    }
    return leg;
  }

  Part HoldFra(const Deal& deal) {
    const Currency& currency = market_.CurrencyNamed(deal.currency);
    const ql::Calendar calendar = CalendarOf(deal, false);
    const ql::Date start = calendar.adjust(DateOf(deal.start), ql::ModifiedFollowing);
    const auto index = market_.Index(deal.index);
    // QuantLib reads a published fixing only for an "indexed" FRA.
    const bool is_fixed = index->hasHistoricalFixing(index->fixingDate(start));
    return {&currency, ql::ext::make_shared<ql::ForwardRateAgreement>(
                           start, calendar.adjust(DateOf(deal.end), ql::ModifiedFollowing),
                           deal.side == Side::kPay ? ql::Position::Long : ql::Position::Short,
                           NumberOf(deal.rate) / 100, NumberOf(deal.notional), index,
                           market_.Discount(currency, deal.csa), is_fixed)};
  }

  // Returns the legs in the deal's currency, and those in its other currency.
  std::pair<Legs, Legs> LegsOf(const Deal& deal) {
    const double notional = SignedNotional(deal);
    const double rate = NumberOf(deal.rate);
    const double spread = NumberOf(deal.spread);
    if (deal.product == Product::kIrs) {
      return {{Interest(deal, notional, "", rate, deal.index, deal.fixed_frequency),
               Interest(deal, -notional, deal.index, spread, deal.index)},
              {}};
    }
    if (deal.product == Product::kBasis) {
      return {
          {Interest(deal, notional, deal.index, spread, deal.index),
           Interest(deal, -notional, deal.other_index, 0, deal.other_index, deal.other_frequency)},
          {}};
    }
    const ql::Calendar calendar = CalendarOf(deal, deal.product != Product::kPayment);
    const ql::Date start = calendar.adjust(DateOf(deal.start), ql::ModifiedFollowing);
    const ql::Date end = calendar.adjust(DateOf(deal.end), ql::ModifiedFollowing);
    const double cost = notional * NumberOf(deal.price);
    if (deal.product == Product::kFxForward)
      return {{Payment(notional, end)}, {Payment(-cost, end)}};
    if (deal.product == Product::kFxSwap) {
      return {{Payment(notional, start), Payment(-notional, end)},
              {Payment(-cost, start), Payment(notional * NumberOf(deal.far_price), end)}};
    }
    if (deal.product == Product::kPayment) {
      return {
          {Payment(
              notional * (deal.rate ? rate / 100 * DayCounterOf(deal).yearFraction(start, end) : 1),
              end)},
          {}};
    }
    const double other = std::copysign(NumberOf(deal.other_notional), -notional);
    const std::string& own_pace = deal.index.empty() ? deal.other_index : deal.index;
    const std::string& other_pace = deal.other_index.empty() ? deal.index : deal.other_index;
    return {{Payment(-notional, start),
             Interest(deal, notional, deal.index, rate + spread, own_pace), Payment(notional, end)},
            {Payment(-other, start),
             Interest(deal, other, deal.other_index, NumberOf(deal.other_rate), other_pace,
                      deal.other_frequency),
             Payment(other, end)}};
  }

  Part Hold(const Currency& currency, const Deal& deal, const Legs& legs) {
    auto swap = ql::ext::make_shared<ql::Swap>(legs, std::vector<bool>(legs.size(), false));
    swap->setPricingEngine(
        ql::ext::make_shared<ql::DiscountingSwapEngine>(market_.Discount(currency, deal.csa)));
    return {&currency, swap};
  }

  PeerMarket market_;
};

QuantLibPeer::QuantLibPeer(const Market& market) : state_(std::make_unique<State>(market)) {}

QuantLibPeer::~QuantLibPeer() = default;

std::function<double(size_t)> QuantLibPeer::Prepare(const Deal& deal) {
  return state_->Prepare(deal);
}

std::function<double(size_t)> QuantLibPeer::PrepareOption(const Deal& deal,
                                                          std::span<const size_t> scenarios) {
  return state_->PrepareOption(deal, scenarios);
}

}  // namespace plimsoll
