#pragma once

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// A DealCalendar moves a deal's dates off the holidays of the calendar that the deal names, or else
// off those of its currency or both its currencies.
//
// The operator may replace a calendar, and future dates then follow the new one. But a date that
// has already come never moves again. If a coupon was paid on Friday because Monday was a holiday,
// and the holiday is then withdrawn, the next period still starts on Friday. A fill that is
// reported late also still owes the coupon that the other side was paid.
class DealCalendar {
 public:
  // `changes_seen` is the size that market.former_calendars had when the deal was made, so that
  // earlier calendars do not apply to it. The market must outlive this object.
  DealCalendar(const MarketData& market, CurrencyId one, CurrencyId other, size_t changes_seen,
               std::optional<CalendarId> named = std::nullopt)
      : market_(&market), one_(one), other_(other), named_(named), changes_seen_(changes_seen) {}

  // Returns the calendar that is now in force.
  JointCalendar today() const {
    if (named_) return JointCalendar(*market_->calendars[*named_].calendar);
    return {*market_->currencies[one_].calendar, *market_->currencies[other_].calendar};
  }

  // For a deal in one currency, both elements are that currency.
  std::array<CurrencyId, 2> currencies() const { return {one_, other_}; }
  std::optional<CalendarId> named() const { return named_; }

  // Moves a date by Modified Following, on the calendar that was in force when the date came, or on
  // today's if it has not come. Dates keep their order: a later one never moves before an earlier.
  Date Adjust(Date unadjusted) const {
    return changes_seen_ < market_->former_calendars.size() ? AdjustAcrossChanges(unadjusted)
                                                            : today().ModifiedFollowing(unadjusted);
  }
  // Moves a date by Modified Following, on the calendar that was in force when `day` came.
  Date AdjustAsOn(Date day, Date unadjusted) const;
  // Returns the day that is `lag` business days after the adjusted date `end`. Like an adjusted
  // date, that day never moves once it has come.
  Date PaymentDate(Date end, int lag) const { return lag == 0 ? end : LagAcrossChanges(end, lag); }
  // Returns the last unadjusted date that Adjust moves to `day` or earlier. If `day` is a Friday at
  // the end of May, and May ends on Sunday, that is the Sunday. With a `lag`, it is the last date
  // whose PaymentDate is `day` or earlier.
  Date LastMovingTo(Date day, int lag = 0) const;
  // Does as LastMovingTo, but on the calendars that were in force when the deal was made.
  Date LastMovingToAsTraded(Date day) const;

 private:
  Date AdjustAcrossChanges(Date unadjusted) const;
  Date LagAcrossChanges(Date end, int lag) const;
  // Returns move(calendar) for the calendar that was in force when the resulting day came.
  template <typename Move>
  Date AcrossChanges(const Move& move) const;
  JointCalendar BeforeChange(size_t change) const;

  const MarketData* market_;
  CurrencyId one_;
  CurrencyId other_;
  std::optional<CalendarId> named_;
  size_t changes_seen_;
};

// Returns the day on which a term index is fixed for the period that begins on `start`. Like a
// deal's dates, a fixing date that has come never moves. `changes_seen` is as in DealCalendar.
Date FixingDate(const MarketData& market, const RateIndex& index, Date start, size_t changes_seen);

// Returns the index's own calendar or, if it has none, its currency's.
const std::shared_ptr<const Calendar>& FixingCalendar(const MarketData& market,
                                                      const RateIndex& index);

// Sets next.former_calendars to those of `running`, and adds a record of the calendars in force in
// `running` that `next` replaces, if there are any.
void KeepFormerCalendars(const MarketData& running, MarketData& next);

}  // namespace plimsoll
