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

absl::StatusOr<Date> Resolve(const TenorCounter& counter, std::string_view field,
                             const std::optional<When>& when, Date from,
                             bool to_month_end = false) {
  if (!when) return from;
  const auto* tenor = std::get_if<Tenor>(&*when);
  const Date date =
      tenor != nullptr ? counter.Count(*tenor, from, to_month_end) : std::get<Date>(*when);
  if (!date.IsSupported()) return BadInput("{}: lies after the year {}", field, Date::kLastYear);
  return date;
}

}  // namespace

absl::StatusOr<CurrencyId> CurrencyOrBase(const MarketData& market, std::string_view field,
                                          const std::string& name) {
  if (name.empty()) return MarketData::kBaseCurrency;
  absl::StatusOr<CurrencyId> found = FindByName(market.currencies, name, "currency");
  return found.ok() ? found : At(field, found.status());
}

absl::StatusOr<Date> ResolveStartAndEnd(const Deal& deal, Date as_of, JointCalendar calendar,
                                        OnHoliday on_holiday, ResolvedTerms& resolved,
                                        int start_days) {
  const TenorCounter counter{calendar, on_holiday == OnHoliday::kModifiedFollowing};
  const bool eom = deal.roll == Roll::kEndOfMonth;
  const Tenor* wait = deal.start ? std::get_if<Tenor>(&*deal.start) : nullptr;
  const bool from_spot = start_days > 0 && (wait == nullptr || !wait->CountsBusinessDays());
  const Date from = from_spot ? counter.Count(Tenor::BusinessDays(start_days), as_of) : as_of;
  PLIMSOLL_ASSIGN(resolved.start, Resolve(counter, "start", deal.start, from));
  PLIMSOLL_ASSIGN(resolved.end, Resolve(counter, "end", deal.end, resolved.start,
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
                    Resolve(counter, "unsettled_from", deal.unsettled_from, as_of));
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
