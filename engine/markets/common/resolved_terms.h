#pragma once

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/market_data/deal_calendar.h"
#include "plimsoll/engine/markets/common/product_form.h"

namespace plimsoll {

// The terms that were fixed when a deal was accepted or last changed, and what has been settled on
// it since. They override the deal's own fields, so a tenor such as 5Y becomes a date, and `par` a
// number, once and for good.
struct ResolvedTerms {
  Date start;  // Neither date has been moved to a business day.
  Date end;
  Decimal notional;  // For a product that has a quantity, this is the quantity.
  Decimal level;     // The rate or the price.
  // The variation margin received so far, which replaces the deal's `margin`. A clearing sets it.
  std::optional<Decimal> settled_margin;
  bool cleared = false;         // The deal has been through a clearing, which pays any premium.
  bool near_delivered = false;  // The first of a swap's two deliveries of goods has been made.
  // Cash flows whose unadjusted date is on or before this one have been paid, and the rest are
  // owed. An unadjusted date is used since no change of calendar can move it. Stored formats 1 and
  // 2 did not keep it, so read it through SettledThrough.
  std::optional<Date> settled_through;
  // How many changes of calendar the market had seen when the deal was accepted. See DealCalendar.
  uint32_t calendar_changes_seen = 0;
  bool roll_ignored = false;  // The deal asks for `eom`, but its end is not the end of a month.
  // A deal with a payment lag has this in place of `settled_through` for its coupons: those whose
  // periods end, unadjusted, on or before it have been paid.
  std::optional<Date> coupons_settled_through;
  FieldSet from_convention = 0;    // The deal was sent without these fields.
  std::optional<Date> good_until;  // A clearing to a later date cancels the order.

  bool operator==(const ResolvedTerms&) const = default;
};

// The currency of that name, or the base currency if the name is empty. Errors start with `field`.
absl::StatusOr<CurrencyId> CurrencyOrBase(const MarketData& market, std::string_view field,
                                          const std::string& name);

// What happens to a payment or a delivery that falls on a holiday.
enum class OnHoliday : uint8_t { kModifiedFollowing, kUnmoved };

// Sets the start, the end and `roll_ignored` of a valid deal. Gives the first day whose flows are
// still owed: the day after `as_of`, unless the deal's `unsettled_from` is earlier. The deal's
// spot date is `start_days` business days after `as_of`. That is its default start, and a start in
// days, weeks, months or years counts from it.
absl::StatusOr<Date> ResolveStartAndEnd(const Deal& deal, Date as_of, JointCalendar calendar,
                                        OnHoliday on_holiday, ResolvedTerms& resolved,
                                        int start_days = 0);

// An order's terms with the size or the level of a fill or an amendment. Errors call the level
// "price", as those requests do, even when it is a rate.
absl::StatusOr<ResolvedTerms> AmendedTerms(const ProductForm& form, const Deal& deal,
                                           ResolvedTerms resolved, std::optional<Decimal> notional,
                                           std::optional<Decimal> level);

// No variation margin has been received on an order or its fills, whatever the deal's field says.
inline void DropVariationMargin(const Deal& deal, ResolvedTerms& resolved) {
  if (deal.margin && !resolved.settled_margin) resolved.settled_margin = Decimal();
}

// The variation margin received so far. Half of a deal carries half of the deal's `margin`.
Decimal VariationMarginOf(const Deal& deal, const ResolvedTerms& resolved);

// The deal as it stands today, with the resolved terms written into its fields.
Deal WithTerms(const ProductForm& form, Deal deal, const ResolvedTerms& resolved);

}  // namespace plimsoll
