#include "plimsoll/engine/markets/common/resolved_terms.h"

namespace plimsoll {
namespace {

constexpr int kLongestMonthDays = 31;

Decimal PartOf(Decimal amount, const Deal& deal, const ResolvedTerms& resolved) {
  const Decimal whole = deal.notional.value_or(resolved.notional);
  if (whole == resolved.notional) return amount;
  const double share = resolved.notional.ToDouble() / whole.ToDouble();
  return Decimal::FromDouble(amount.ToDouble() * share).value_or(Decimal());
}

// Turns a deal's tenors into dates. If dates are not adjusted, the calendar serves only for tenors
// in business days.
struct TenorCounter {
  Date Adjust(Date date) const { return adjusts ? calendar.ModifiedFollowing(date) : date; }

  Date Count(Tenor tenor, Date from, bool to_month_end) const {
    if (tenor.CountsBusinessDays()) return calendar.AddBusinessDays(Adjust(from), tenor.count);
    if (tenor.count == 0) return from;
    const Date date = from + tenor;
    // A short tenor must not roll back to the day that it counts from. A tenor in months cannot,
    // since adjusting never takes a date out of its month.
    if (tenor.unit == Tenor::Unit::kMonths) return to_month_end ? date.EndOfMonth() : date;
    const Date counted_from = Adjust(from);
    return Adjust(date) > counted_from ? date : calendar.AddBusinessDays(counted_from, 1);
  }

  absl::StatusOr<Date> Resolve(std::string_view field, const std::optional<When>& when, Date from,
                               bool to_month_end = false) const {
    if (!when) return from;
    const auto* tenor = std::get_if<Tenor>(&*when);
    const Date date = tenor != nullptr ? Count(*tenor, from, to_month_end) : std::get<Date>(*when);
    if (!date.IsSupported()) return BadInput("{}: lies after the year {}", field, Date::kLastYear);
    return date;
  }

  JointCalendar calendar;
  bool adjusts;
};

}  // namespace

absl::StatusOr<CurrencyId> CurrencyOrBase(const MarketData& market, std::string_view field,
                                          const std::string& name) {
  if (name.empty()) return MarketData::kBaseCurrency;
  absl::StatusOr<CurrencyId> found = FindByName(market.currencies, name, "currency");
  return found.ok() ? found : At(field, found.status());
}

absl::StatusOr<Date> ResolveStartAndEnd(const Deal& deal, Date as_of, JointCalendar calendar,
                                        OnHoliday on_holiday, ResolvedTerms& resolved) {
  const TenorCounter counter{calendar, on_holiday == OnHoliday::kModifiedFollowing};
  const bool eom = deal.roll == Roll::kEndOfMonth;
  PLIMSOLL_ASSIGN(resolved.start, counter.Resolve("start", deal.start, as_of));
  PLIMSOLL_ASSIGN(resolved.end,
                  counter.Resolve("end", deal.end, resolved.start,
                                  eom && counter.calendar.EndsItsMonth(resolved.start)));
  resolved.roll_ignored = eom && !counter.calendar.EndsItsMonth(resolved.end);
  if (IsSwap(deal) && resolved.start < resolved.end &&
      resolved.end - resolved.start < kLongestMonthDays &&
      counter.Adjust(resolved.start) == counter.Adjust(resolved.end)) {
    return BadInput("end: moves to the same business day as the start, {}",
                    counter.Adjust(resolved.end).ToString());
  }

  Date owed_from = as_of + 1;
  if (deal.unsettled_from) {
    PLIMSOLL_ASSIGN(const Date given,
                    counter.Resolve("unsettled_from", deal.unsettled_from, as_of));
    owed_from = std::min(owed_from, given);
  }
  return owed_from;
}

absl::StatusOr<ResolvedTerms> AmendedTerms(const ProductForm& form, const Deal& deal,
                                           ResolvedTerms resolved, std::optional<Decimal> notional,
                                           std::optional<Decimal> level) {
  if (notional) {
    PLIMSOLL_TRY(CheckPositive("notional", *notional));
    resolved.notional = *notional;
  }
  if (level) {
    if (!deal.rate && !deal.price && form.price != PriceKind::kQuoted)
      return BadInput("price: the order has no price or rate");
    PLIMSOLL_TRY(deal.rate ? CheckNumber("price", *level) : CheckPrice(form, *level));
    resolved.level = *level;
  }
  return resolved;
}

Decimal VariationMarginOf(const Deal& deal, const ResolvedTerms& resolved) {
  return resolved.settled_margin.value_or(PartOf(deal.margin.value_or(Decimal()), deal, resolved));
}

Deal WithTerms(const ProductForm& form, Deal deal, const ResolvedTerms& resolved) {
  if (deal.margin || resolved.settled_margin) deal.margin = VariationMarginOf(deal, resolved);
  if (resolved.roll_ignored) deal.roll.reset();
  // The first clearing that a deal goes through settles all that was due.
  if (resolved.cleared) deal.unsettled_from.reset();
  if (deal.other_notional) deal.other_notional = PartOf(*deal.other_notional, deal, resolved);
  if (form.price == PriceKind::kPremium && resolved.cleared) deal.price.reset();
  if (UsesStart(deal)) deal.start = resolved.start;
  if (deal.end) deal.end = resolved.end;
  deal.*form.size.member = resolved.notional;
  if (deal.rate) deal.rate = resolved.level;
  if (deal.price || form.price == PriceKind::kQuoted) deal.price = resolved.level;
  return deal;
}

}  // namespace plimsoll
