#include "plimsoll/engine/markets/otc/normal_terms.h"

#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {
namespace {

// Gives the name the market's spelling, and returns its entry. It returns null if there is none.
template <typename Entry>
const Entry* Respell(const std::vector<Entry>& entries, std::string& name) {
  if (name.empty()) return nullptr;
  const absl::StatusOr<uint16_t> found = FindByName(entries, name, "");
  if (!found.ok()) return nullptr;
  name = entries[*found].name;
  return &entries[*found];
}

bool HasTheDaysOfItsCurrencies(const MarketData& market, const DealCalendar& deal,
                               const Calendar& named) {
  const Calendar& one = *market.currencies[deal.currencies()[0]].calendar;
  const Calendar& other = *market.currencies[deal.currencies()[1]].calendar;
  const auto agrees = [&](Date day) {
    return named.IsBusinessDay(day) == JointCalendar(one, other).IsBusinessDay(day);
  };
  if (&one == &other) return named.exceptions() == one.exceptions();
  return std::ranges::all_of(named.exceptions(), agrees) &&
         std::ranges::all_of(one.exceptions(), agrees) &&
         std::ranges::all_of(other.exceptions(), agrees);
}

void DropUsualFrequencies(const RateIndex* index, const RateIndex* other_index, Deal& terms) {
  const Tenor usual = UsualFrequency(index != nullptr ? index : other_index);
  const Tenor usual_second = UsualFrequency(other_index != nullptr ? other_index : index);
  std::optional<Tenor>& second =
      terms.product == Product::kIrs ? terms.fixed_frequency : terms.other_frequency;
  const Tenor of_first = terms.frequency.value_or(usual);
  const Tenor of_second = second.value_or(terms.frequency.value_or(usual_second));
  const bool both_usual = of_first == usual && of_second == usual_second;
  terms.frequency = both_usual ? std::nullopt : std::optional(of_first);
  second = both_usual || of_second == of_first ? std::nullopt : std::optional(of_second);
}

void DropDefaults(const MarketData& market, Deal& terms) {
  for (std::string* currency : {&terms.currency, &terms.other_currency, &terms.csa})
    Respell(market.currencies, *currency);
  for (std::string* currency : {&terms.other_currency, &terms.csa}) {
    if (*currency == market.currencies[MarketData::kBaseCurrency].name) currency->clear();
  }
  DropUsualFrequencies(Respell(market.indices, terms.index),
                       Respell(market.indices, terms.other_index), terms);
  if (terms.spread == Decimal()) terms.spread.reset();
  if (terms.day_count == DayCount::kActual365Fixed) terms.day_count.reset();
  if (terms.stub == Stub::kShortFirst) terms.stub.reset();
  if (terms.payment_lag == 0) terms.payment_lag.reset();
  terms.convention.clear();
}

}  // namespace

void NormaliseTerms(const MarketData& market, const ResolvedTerms& resolved, Deal& terms) {
  if (const auto calendar = CalendarOf(market, terms, resolved.calendar_changes_seen);
      calendar.ok()) {
    // A schedule of coupons is counted from one unadjusted date, so that date must match.
    const bool has_schedule = IsSwap(terms) && !terms.far_price && terms.product != Product::kFra;
    const bool from_start = terms.stub == Stub::kShortLast || terms.stub == Stub::kLongLast;
    const bool long_stub = terms.stub == Stub::kLongFirst || terms.stub == Stub::kLongLast;
    // Both unadjusted dates decide whether there is a stub, and so whether two periods are joined.
    if (terms.start && !from_start && !long_stub) terms.start = calendar->Adjust(resolved.start);
    if (!has_schedule || (from_start && !long_stub)) terms.end = calendar->Adjust(resolved.end);
    const NamedCalendar* named = Respell(market.calendars, terms.calendar);
    if (named != nullptr && HasTheDaysOfItsCurrencies(market, *calendar, *named->calendar))
      terms.calendar.clear();
  }
  DropDefaults(market, terms);
}

}  // namespace plimsoll
