#include "plimsoll/engine/market_data/quoted_instrument.h"

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/deal_calendar.h"

namespace plimsoll {
namespace {

// A convention's names were checked when it was read. An empty one gives the first entry, which for
// a currency is the base.
template <typename Entry>
uint16_t PlaceOf(const std::vector<Entry>& entries, const std::string& name) {
  return name.empty() ? 0 : FindByName(entries, name, "").value_or(0);
}

}  // namespace

// The value of one leg's interest, on a notional of one and in the leg's own currency.
class QuotedInstrument::InterestLeg {
 public:
  struct Period {
    Date start;
    Date end;
    Date paid;
    double years = 0;
    std::optional<double> fixing;
  };

  InterestLeg(const Side& side, std::vector<Period> periods)
      : side_(side), periods_(std::move(periods)) {}

  // This is the value of a fixed rate or a spread of 100%.
  double Annuity(const CurvesAndRates& market) const {
    double sum = 0;
    for (const Period& period : periods_) sum += period.years * Discount(market, period.paid);
    return sum;
  }

  // This is the value of the index's own rate, and is zero for a fixed leg.
  double Floating(const CurvesAndRates& market) const {
    if (side_.index == nullptr) return 0;
    double sum = 0;
    for (const Period& period : periods_) {
      double interest = market.curves[side_.index->curve].LogGrowth(period.start, period.end);
      if (side_.index->averaging == Averaging::kCompound) interest = portable::Expm1(interest);
      if (period.fixing) interest = *period.fixing * period.years;
      sum += interest * Discount(market, period.paid);
    }
    return sum;
  }

  double AtStart(const CurvesAndRates& market) const {
    return Discount(market, periods_.front().start);
  }
  double AtEnd(const CurvesAndRates& market) const { return Discount(market, periods_.back().end); }

 private:
  double Discount(const CurvesAndRates& market, Date date) const {
    return market.curves[side_.discount].Discount(date);
  }

  Side side_;
  std::vector<Period> periods_;
};

QuotedInstrument::QuotedInstrument(const MarketData& market, const Curve& curve,
                                   const Pillar& pillar, Date day)
    : market_(market), tenor_(pillar.tenor), day_(day), calendar_(*curve.conventions.calendar) {
  PLIMSOLL_CHECK(pillar.quote.has_value());
  if (pillar.quote->kind == QuoteKind::kByConvention) {
    TakeTermsFromConvention(market.conventions[pillar.quote->convention], pillar.quote->csa);
  } else {
    TakeTermsFromCurve(curve, pillar.quote->kind);
  }
}

void QuotedInstrument::TakeTermsFromCurve(const Curve& curve, QuoteKind kind) {
  const QuoteConventions& terms = curve.conventions;
  const Date first_open = calendar_.AddBusinessDays(day_ - 1, 1);
  start_ = calendar_.AddBusinessDays(first_open, tenor_ == Tenor::Days(1) ? 0 : terms.start_days);
  end_ = TenorCounter{calendar_}.Count(tenor_, start_);
  last_day_ = calendar_.ModifiedFollowing(end_);
  other_.discount = quoted_.discount = static_cast<CurveId>(&curve - market_.curves.data());
  if (kind == QuoteKind::kFxSwap) {
    label_ = "FX swap";
    product_ = Product::kFxSwap;
    quoted_ = {terms.against, market_.currencies[terms.against].discount.value_or(0)};
    return;
  }
  // A deposit is a swap of one period.
  const bool is_swap = kind == QuoteKind::kSwap;
  label_ = is_swap ? "swap" : "deposit";
  quoted_.frequency = is_swap ? terms.swap_frequency : Tenor();
  day_count_ = is_swap ? terms.swap_day_count : terms.deposit_day_count;
}

void QuotedInstrument::TakeTermsFromConvention(const Convention& convention, CurrencyId csa) {
  label_ = convention.name;
  product_ = convention.product.value_or(Product::kIrs);
  const auto side_of = [&](const std::string& currency, const std::string& index) {
    const CurrencyId id = PlaceOf(market_.currencies, currency);
    return Side{id, DiscountCurveOf(market_.currencies[id], csa).value_or(0),
                index.empty() ? nullptr : &market_.indices[PlaceOf(market_.indices, index)]};
  };
  const bool two_currencies = product_ == Product::kXccy || product_ == Product::kFxSwap;
  quoted_ = side_of(convention.currency, convention.index);
  other_ = side_of(two_currencies ? convention.other_currency : convention.currency,
                   convention.other_index);
  const bool is_fixed_for_floating = product_ == Product::kIrs || product_ == Product::kFra;
  if (is_fixed_for_floating) std::swap(quoted_.index, other_.index);
  const Tenor usual = UsualFrequency(quoted_.index != nullptr ? quoted_.index : other_.index);
  quoted_.frequency = convention.fixed_frequency.value_or(convention.frequency.value_or(usual));
  other_.frequency = convention.other_frequency.value_or(
      convention.frequency.value_or(UsualFrequency(other_.index)));
  day_count_ = convention.day_count.value_or(DayCount::kActual365Fixed);
  stub_ = convention.stub.value_or(Stub::kShortFirst);
  payment_lag_ = convention.payment_lag.value_or(0);

  std::optional<CalendarId> named;
  if (!convention.calendar.empty()) named = PlaceOf(market_.calendars, convention.calendar);
  calendar_ = DealCalendar(market_, quoted_.currency, other_.currency, 0, named).today();
  const TenorCounter counter{calendar_};
  start_ = day_;
  if (convention.start_days > 0)
    start_ = counter.Count(Tenor::BusinessDays(convention.start_days), day_);
  Tenor length = tenor_;
  if (product_ == Product::kFra && other_.index != nullptr) {
    // An FRA is quoted by its end, so 9M on a three-month index is the 6x9.
    length = other_.index->tenor;
    start_ = counter.Count({tenor_.count - length.count, tenor_.unit}, start_);
  }
  const bool eom = convention.roll == Roll::kEndOfMonth;
  end_ = counter.Count(length, start_, eom && calendar_.EndsItsMonth(start_));
  end_of_month_ = eom && calendar_.EndsItsMonth(end_);
  last_day_ = counter.Adjust(end_);
}

std::string QuotedInstrument::Name() const {
  return fmt::format("{} {}", tenor_.ToString(), label_);
}

std::vector<CurveId> QuotedInstrument::Curves() const {
  std::vector<CurveId> curves;
  for (const Side& side : {quoted_, other_}) {
    if (product_ != Product::kFra) curves.push_back(side.discount);
    if (side.index != nullptr) curves.push_back(side.index->curve);
  }
  return curves;
}

std::vector<CurrencyId> QuotedInstrument::ExchangeRates() const {
  if (!IsQuotedInPoints()) return {};
  return {quoted_.currency, other_.currency};
}

absl::StatusOr<QuotedInstrument::InterestLeg> QuotedInstrument::LegOf(const Side& side) const {
  std::vector<Date> dates;
  PLIMSOLL_TRY(
      BuildSchedule({start_, end_, side.frequency, end_of_month_, stub_}, calendar_, dates));
  const RateIndex* index = side.index;
  std::vector<InterestLeg::Period> periods;
  for (size_t i = 1; i < dates.size(); ++i) {
    periods.push_back(
        {dates[i - 1], dates[i], calendar_.AddBusinessDays(dates[i], payment_lag_),
         YearFraction(index != nullptr ? index->day_count : day_count_, dates[i - 1], dates[i])});
  }
  // A deal pays the day's fixing once that is published. An instrument of one period is projected
  // all the same, since with its only rate fixed it would say nothing of the curve.
  if (index != nullptr && !index->overnight && index->fixings && periods.size() > 1) {
    const Date fixed = FixingDate(market_, *index, dates.front(), market_.former_calendars.size());
    if (fixed <= day_) periods.front().fixing = index->fixings->On(fixed);
  }
  return InterestLeg(side, std::move(periods));
}

absl::StatusOr<ImpliedQuote> QuotedInstrument::Pricing() const {
  const Date start = calendar_.ModifiedFollowing(start_);
  const Date end = calendar_.ModifiedFollowing(end_);
  if (product_ == Product::kFxSwap) {
    return [start, end, own = quoted_, other = other_](const CurvesAndRates& market) {
      const auto forward = [&](Date date) {
        return market.exchange_rates[own.currency] / market.exchange_rates[other.currency] *
               market.curves[own.discount].Discount(date) /
               market.curves[other.discount].Discount(date);
      };
      return kPointUnit * (forward(end) - forward(start));
    };
  }
  if (product_ != Product::kFra || other_.index == nullptr) return SwapPricing();
  return [start, end, &index = *other_.index](const CurvesAndRates& market) {
    return portable::Expm1(market.curves[index.curve].LogGrowth(start, end)) /
           YearFraction(index.day_count, start, end);
  };
}

absl::StatusOr<ImpliedQuote> QuotedInstrument::SwapPricing() const {
  PLIMSOLL_ASSIGN(const InterestLeg own, LegOf(quoted_));
  if (other_.index == nullptr) {
    // The floating leg is projected on the curve that discounts it, so it is worth the notional at
    // the start less the notional at the end.
    return [own](const CurvesAndRates& market) {
      return (own.AtStart(market) - own.AtEnd(market)) / own.Annuity(market);
    };
  }
  PLIMSOLL_ASSIGN(const InterestLeg other, LegOf(other_));
  if (product_ != Product::kXccy) {
    return [own, other](const CurvesAndRates& market) {
      return (other.Floating(market) - own.Floating(market)) / own.Annuity(market);
    };
  }
  // The notionals are worth the same on the start date, so the exchange rate drops out.
  return [own, other](const CurvesAndRates& market) {
    const double to_match = (other.Floating(market) + other.AtEnd(market)) / other.AtStart(market) *
                            own.AtStart(market);
    return (to_match - own.Floating(market) - own.AtEnd(market)) / own.Annuity(market);
  };
}

Date PillarDate(const MarketData& market, const Curve& curve, const Pillar& pillar, Date day) {
  return pillar.quote ? QuotedInstrument(market, curve, pillar, day).last_day()
                      : day + pillar.tenor;
}

}  // namespace plimsoll
