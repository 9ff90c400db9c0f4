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

// Counts a deal's tenors. A commodity is delivered on any day, so only its business days need the
// calendar.
struct TenorCounter {
  Date Adjust(Date date) const { return adjusts ? calendar.ModifiedFollowing(date) : date; }

  Date Count(Tenor tenor, Date from, bool to_month_end) const {
    if (tenor.CountsBusinessDays()) return calendar.AddBusinessDays(Adjust(from), tenor.count);
    if (tenor.count == 0) return from;
    const Date date = from + tenor;
    // A date moves only within its month, so one in a later month cannot roll back that far.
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

// A delivery of today is made by the next clearing, so it is owed unless the deal says otherwise.
absl::Status RecordDeliveries(const Deal& deal, Date as_of, Date owed_from,
                              ResolvedTerms& resolved) {
  resolved.near_delivered = deal.far_price && deal.unsettled_from && resolved.start < owed_from;
  const bool near_counts = deal.far_price && !resolved.near_delivered;
  const Date first = near_counts ? resolved.start : resolved.end;
  if (first >= owed_from) return absl::OkStatus();
  return BadInput("{}: the delivery on {} is in the past; the market's date is {}",
                  near_counts ? "start" : "end", first.ToString(), as_of.ToString());
}

}  // namespace

absl::StatusOr<CurrencyId> CurrencyOrBase(const MarketData& market, std::string_view field,
                                          const std::string& name) {
  if (name.empty()) return MarketData::kBaseCurrency;
  absl::StatusOr<CurrencyId> found = FindByName(market.currencies, name, "currency");
  return found.ok() ? found : At(field, found.status());
}

absl::StatusOr<DealCalendar> CalendarOf(const MarketData& market, const Deal& deal,
                                        size_t changes_seen) {
  PLIMSOLL_ASSIGN(const CurrencyId own, CurrencyOrBase(market, "currency", deal.currency));
  const bool one_currency = deal.product == Product::kIrs || deal.product == Product::kBasis ||
                            deal.product == Product::kPayment;
  if (one_currency) return DealCalendar(market, own, own, changes_seen);
  PLIMSOLL_ASSIGN(const CurrencyId other,
                  CurrencyOrBase(market, "other_currency", deal.other_currency));
  return DealCalendar(market, own, other, changes_seen);
}

absl::StatusOr<ResolvedTerms> ResolveDates(const MarketData& market, const Deal& deal) {
  const Date as_of = market.as_of;
  ResolvedTerms resolved{.start = as_of, .end = as_of};
  if (IsListed(deal)) return resolved;
  resolved.calendar_changes_seen = static_cast<uint32_t>(market.former_calendars.size());
  PLIMSOLL_ASSIGN(const DealCalendar calendar,
                  CalendarOf(market, deal, resolved.calendar_changes_seen));
  const TenorCounter counter{calendar.today(), IsOverTheCounter(deal)};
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
  if (IsCommodity(deal)) {
    PLIMSOLL_TRY(RecordDeliveries(deal, as_of, std::min(owed_from, as_of), resolved));
  } else {
    resolved.settled_through = calendar.LastMovingTo(owed_from - 1);
  }
  return resolved;
}

Date SettledThrough(const MarketData& market, const DealCalendar& calendar,
                    const ResolvedTerms& resolved) {
  if (resolved.settled_through) return *resolved.settled_through;
  return calendar.LastMovingToAsStruck(market.unrecorded_until.value_or(market.as_of));
}

absl::StatusOr<ResolvedTerms> AmendedTerms(const Deal& deal, ResolvedTerms resolved,
                                           std::optional<Decimal> notional,
                                           std::optional<Decimal> level) {
  if (notional) {
    PLIMSOLL_TRY(CheckPositive("notional", *notional));
    resolved.notional = *notional;
  }
  if (level) {
    if (!deal.rate && !deal.price && !IsListed(deal))
      return BadInput("price: the order has no price or rate");
    PLIMSOLL_TRY(deal.rate ? CheckNumber("price", *level) : CheckPrice(deal, *level));
    resolved.level = *level;
  }
  return resolved;
}

Decimal MarginOf(const Deal& deal, const ResolvedTerms& resolved) {
  return resolved.settled_margin.value_or(PartOf(deal.margin.value_or(Decimal()), deal, resolved));
}

Deal WithTerms(Deal deal, const ResolvedTerms& resolved) {
  if (deal.margin || resolved.settled_margin) deal.margin = MarginOf(deal, resolved);
  if (resolved.roll_ignored) deal.roll.reset();
  // The first clearing that a deal goes through settles all that was due.
  if (resolved.cleared) deal.unsettled_from.reset();
  if (deal.other_notional) deal.other_notional = PartOf(*deal.other_notional, deal, resolved);
  if (deal.product == Product::kFxOption && resolved.cleared) deal.price.reset();
  if (UsesStart(deal)) deal.start = resolved.start;
  if (deal.end) deal.end = resolved.end;
  (IsOverTheCounter(deal) ? deal.notional : deal.quantity) = resolved.notional;
  if (deal.rate) deal.rate = resolved.level;
  if (deal.price || IsListed(deal)) deal.price = resolved.level;
  return deal;
}

}  // namespace plimsoll
