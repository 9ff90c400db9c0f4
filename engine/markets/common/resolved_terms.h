#pragma once

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/market_data/deal_calendar.h"
#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

// What was fixed when a deal was struck, or last changed. It overrides the deal's own fields, so
// tenors and `par` are resolved once and never again.
struct ResolvedTerms {
  Date start;  // both unadjusted
  Date end;
  Decimal notional;  // or the quantity
  Decimal level;     // the rate or the price
  // In place of the deal's margin. A clearing sets it, and an order's is zero.
  std::optional<Decimal> settled_margin;
  bool cleared = false;         // it has been through a clearing, which pays any premium
  bool near_delivered = false;  // of a commodity swap
  // The record of an over-the-counter deal's flows: those whose unadjusted date is on or before
  // this one are settled, and the rest are owed. No calendar can change an unadjusted date. Read it
  // through SettledThrough, since it is empty in what older formats stored.
  std::optional<Date> settled_through;
  uint32_t calendar_changes_seen = 0;  // as in DealCalendar
  bool roll_ignored = false;           // the deal asks for `eom`, and its end does not end a month

  bool operator==(const ResolvedTerms&) const = default;
};

// The base currency for an empty name. `field` is for the error.
absl::StatusOr<CurrencyId> CurrencyOrBase(const MarketData& market, std::string_view field,
                                          const std::string& name);

absl::StatusOr<DealCalendar> CalendarOf(const MarketData& market, const Deal& deal,
                                        size_t changes_seen);

// A strike with a valid deal's dates and with what it has settled, and nothing else yet.
absl::StatusOr<ResolvedTerms> ResolveDates(const MarketData& market, const Deal& deal);

Date SettledThrough(const MarketData& market, const DealCalendar& calendar,
                    const ResolvedTerms& resolved);

// The strike of a fill or an amendment. `level` is named "price" in errors, also when it is a rate.
absl::StatusOr<ResolvedTerms> AmendedTerms(const Deal& deal, ResolvedTerms resolved,
                                           std::optional<Decimal> notional,
                                           std::optional<Decimal> level);

// For an order and its fills, on which nothing has been received, whatever the deal says.
inline void DropMargin(const Deal& deal, ResolvedTerms& resolved) {
  if (deal.margin && !resolved.settled_margin) resolved.settled_margin = Decimal();
}

// The margin received so far. A part of a deal carries the same part of the deal's.
Decimal MarginOf(const Deal& deal, const ResolvedTerms& resolved);

// `deal` with the strike written into it.
Deal WithTerms(Deal deal, const ResolvedTerms& resolved);

}  // namespace plimsoll
