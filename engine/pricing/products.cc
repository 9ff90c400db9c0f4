#include "plimsoll/engine/pricing/products.h"

namespace plimsoll {
namespace {

constexpr double kPercent = 0.01;

class LegWriter {
 public:
  LegWriter(const MarketData& market, const Deal& deal, Date start, Date end)
      : market_(market),
        deal_(deal),
        start_(start),
        end_(end),
        sign_(deal.side == Side::kBuy || deal.side == Side::kReceive ? 1 : -1) {}

  absl::StatusOr<WeightedLegs> Write() {
    PLIMSOLL_ASSIGN(csa_, FindCurrency("csa", deal_.csa));
    PLIMSOLL_ASSIGN(const Leg own, LegIn("currency", deal_.currency));
    if (deal_.product == Product::kIrs) PLIMSOLL_TRY(Swap(own));
    if (deal_.product == Product::kFxForward) PLIMSOLL_TRY(Forward(own));
    if (deal_.product == Product::kPayment) PLIMSOLL_TRY(Payment(own));
    if (deal_.margin && deal_.notional && *deal_.margin != Decimal()) {
      legs_.push_back({{.kind = LegKind::kCash, .currency = csa_},
                       -deal_.margin->ToDouble() / deal_.notional->ToDouble()});
    }
    return legs_;
  }

 private:
  absl::StatusOr<CurrencyId> FindCurrency(std::string_view field, const std::string& name) const {
    if (name.empty()) return MarketData::kBaseCurrency;
    absl::StatusOr<CurrencyId> found = FindByName(market_.currencies, name, "currency");
    return found.ok() ? found : At(field, found.status());
  }

  // A leg with only its currency and discount curve set.
  absl::StatusOr<Leg> LegIn(std::string_view field, const std::string& name) const {
    PLIMSOLL_ASSIGN(const CurrencyId id, FindCurrency(field, name));
    const Currency& currency = market_.currencies[id];
    if (!currency.discount) {
      return BadInput("{}: {} has no discount curve; set `discount` under [currency.{}]", field,
                      currency.name, currency.name);
    }
    return Leg{.currency = id, .discount = *currency.discount};
  }

  const Calendar& CalendarOf(const Leg& leg) const {
    return *market_.currencies[leg.currency].calendar;
  }

  static Leg PaidOn(Leg leg, Date adjusted) {
    leg.kind = LegKind::kPayment;
    leg.end = adjusted;
    return leg;
  }

  absl::Status CheckOrder() const {
    if (start_ < end_) return absl::OkStatus();
    return BadInput("end: {} is not after the start, {}", end_.ToString(), start_.ToString());
  }

  absl::Status Swap(Leg leg) {
    PLIMSOLL_TRY(CheckOrder());
    const absl::StatusOr<IndexId> found = FindByName(market_.indices, deal_.index, "index");
    PLIMSOLL_TRY(At("index", found.status()));
    const RateIndex& index = market_.indices[*found];
    if (index.currency != leg.currency) {
      return BadInput("index: {} is in {}, not {}", index.name,
                      market_.currencies[index.currency].name, deal_.currency);
    }
    leg.start = start_;
    leg.end = end_;
    leg.frequency = deal_.frequency.value_or(index.tenor);
    leg.end_of_month = deal_.roll == Roll::kEndOfMonth;
    if (leg.end_of_month && leg.frequency.unit != Tenor::Unit::kMonths) {
      return BadInput("roll: eom needs a frequency in months or years");
    }

    Leg floating = leg;
    floating.kind = LegKind::kFloating;
    floating.index = *found;
    legs_.push_back({floating, -sign_});
    leg.kind = LegKind::kAnnuity;
    leg.day_count = deal_.day_count.value_or(DayCount::kActual365Fixed);
    legs_.push_back({leg, 0, sign_ * kPercent});
    if (deal_.spread && *deal_.spread != Decimal()) {
      leg.day_count = index.day_count;
      legs_.push_back({leg, -sign_ * deal_.spread->ToDouble() * kPercent});
    }
    return absl::OkStatus();
  }

  absl::Status Forward(const Leg& own) {
    if (deal_.start) PLIMSOLL_TRY(CheckOrder());
    PLIMSOLL_ASSIGN(const Leg other, LegIn("other_currency", deal_.other_currency));
    if (own.currency == other.currency) {
      return BadInput("currency: {} cannot be exchanged for itself", deal_.currency);
    }
    const Date paid = JointCalendar(CalendarOf(own), CalendarOf(other)).ModifiedFollowing(end_);
    legs_.push_back({PaidOn(own, paid), sign_});
    legs_.push_back({PaidOn(other, paid), 0, -sign_});
    return absl::OkStatus();
  }

  absl::Status Payment(const Leg& own) {
    if (deal_.start) PLIMSOLL_TRY(CheckOrder());
    const JointCalendar calendar(CalendarOf(own));
    const Date paid = calendar.ModifiedFollowing(end_);
    if (deal_.rate) {
      const double years = YearFraction(deal_.day_count.value_or(DayCount::kActual365Fixed),
                                        calendar.ModifiedFollowing(start_), paid);
      legs_.push_back({PaidOn(own, paid), 0, sign_ * years * kPercent});
    } else {
      legs_.push_back({PaidOn(own, paid), sign_});
    }
    return absl::OkStatus();
  }

  const MarketData& market_;
  const Deal& deal_;
  const Date start_;
  const Date end_;
  const double sign_;
  CurrencyId csa_ = MarketData::kBaseCurrency;
  WeightedLegs legs_;
};

}  // namespace

absl::StatusOr<WeightedLegs> LegsOf(const MarketData& market, const Deal& deal, Date start,
                                    Date end) {
  return LegWriter(market, deal, start, end).Write();
}

}  // namespace plimsoll
