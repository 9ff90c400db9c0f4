#pragma once

#include <optional>

#include "plimsoll/engine/market_data/market_data.h"

// A fixing is the published rate of an index for one day. Where a fixing should be known and is
// not, these functions fail with a FailedPrecondition that names the index and the date.
namespace plimsoll {

// Returns the error for an index that has no fixing for that day.
absl::Status NoFixing(const RateIndex& index, Date day);

// Returns a term index's rate for the period that begins on `start`. It returns nothing if the rate
// is still to be fixed, and the caller then projects it. `changes_seen` is as in DealCalendar.
absl::StatusOr<std::optional<double>> TermFixing(const MarketData& market, const RateIndex& index,
                                                 Date start, size_t changes_seen);

// Returns what one unit grows to from `start` to `end` at an overnight index's fixings, whose
// daily interest is compounded or added as its `averaging` says. `end` must not be after as_of.
// Each fixing runs until the date of the next, so no calendar is needed: Friday's 3.6% on ACT/360
// gives 1.0003 by Monday.
absl::StatusOr<double> OvernightGrowth(const MarketData& market, const RateIndex& index, Date start,
                                       Date end);

CouponTerms CouponTermsOf(const RateIndex& index);

// Records in `next.former_fixings` the past fixings and the index terms of `running` that `next`
// changes or drops, after those that `running` had recorded itself. Records older than
// kDaysPastTermsAreKept are dropped.
void KeepFormerFixings(const MarketData& running, MarketData& next);

// Returns the old values of the fixings of `index` that the change from `running` to `next` has
// changed or dropped. KeepFormerFixings(running, next) must have been called.
std::map<Date, double> ReplacedFixings(const MarketData& running, const MarketData& next,
                                       std::string_view index);

// Returns the index with the fixings and terms that it had when a coupon that was due on `paid` was
// first paid. It returns nothing if none has been replaced since.
std::optional<RateIndex> IndexAsPaid(const MarketData& market, const RateIndex& index, Date paid);

// Fails unless the index has a fixing on or after the last business day before `end`. A valuation
// may carry the last overnight fixing forward, but a coupon is paid only on published ones.
absl::Status CheckFixedUpTo(const MarketData& market, const RateIndex& index, Date end);

}  // namespace plimsoll
