#pragma once

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// The calendar that a deal's dates move on: that of its currency, or of both its currencies.
//
// A date that has come never moves again. If a coupon was paid on Friday because Monday was a
// holiday, and the holiday is then withdrawn, the next period still starts on Friday, and a late
// fill still owes the coupon that the other side was paid.
class DealCalendar {
 public:
  // `changes_seen` is the count of the market's former calendars when the deal was struck. The
  // market must outlive this.
  DealCalendar(const MarketData& market, CurrencyId one, CurrencyId other, size_t changes_seen)
      : market_(&market), one_(one), other_(other), changes_seen_(changes_seen) {}

  JointCalendar today() const {
    return {*market_->currencies[one_].calendar, *market_->currencies[other_].calendar};
  }

  // Both are the same if it follows one currency.
  std::array<CurrencyId, 2> currencies() const { return {one_, other_}; }

  // Modified Following. A later date never moves before an earlier one.
  Date Adjust(Date unadjusted) const {
    return changes_seen_ < market_->former_calendars.size() ? AdjustAcrossChanges(unadjusted)
                                                            : today().ModifiedFollowing(unadjusted);
  }
  // The last unadjusted date that moves to `day` or before it.
  Date LastMovingTo(Date day) const;
  // The same on the calendars that the deal was struck on.
  Date LastMovingToAsStruck(Date day) const;

 private:
  Date AdjustAcrossChanges(Date unadjusted) const;
  JointCalendar BeforeChange(size_t change) const;

  const MarketData* market_;
  CurrencyId one_;
  CurrencyId other_;
  size_t changes_seen_;
};

// The day on which a term index fixes for the period that begins on `start`. One that has come
// never moves either. `changes_seen` is as above.
Date FixingDate(const MarketData& market, const RateIndex& index, Date start, size_t changes_seen);

const std::shared_ptr<const Calendar>& FixingCalendar(const MarketData& market,
                                                      const RateIndex& index);

// Gives `next` the former calendars of `running`, and those of its own that `next` replaces.
void KeepFormerCalendars(const MarketData& running, MarketData& next);

}  // namespace plimsoll
