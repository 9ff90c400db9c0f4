#pragma once

#include <optional>

#include "plimsoll/engine/market_data/market_data.h"

// A fixing that should be on file and is not is a FailedPrecondition that names the index and date.
namespace plimsoll {

// The rate of the period that starts on `start`. Empty if it is not fixed yet. `changes_seen` is as
// in DealCalendar.
absl::StatusOr<std::optional<double>> TermFixing(const MarketData& market, const RateIndex& index,
                                                 Date start, size_t changes_seen);

// What one unit grows to from `start` to `end`, which must not be after as_of. Each fixing runs to
// the date of the next, so the publisher's own calendar holds.
absl::StatusOr<double> OvernightGrowth(const MarketData& market, const RateIndex& index, Date start,
                                       Date end);

// Records in `next.former_fixings` the past fixings of `running` that `next` changes or drops,
// after those that `running` had recorded itself. Records older than kDaysPastTermsAreKept are
// dropped.
void KeepFormerFixings(const MarketData& running, MarketData& next);

// Returns the old values of the fixings of `index` that the change from `running` to `next` has
// changed or dropped. KeepFormerFixings(running, next) must have been called.
std::map<Date, double> ReplacedFixings(const MarketData& running, const MarketData& next,
                                       std::string_view index);

// The index as it was when the coupon of `end` was first paid. Empty if it has not changed since.
std::optional<RateIndex> IndexAsPaid(const MarketData& market, const RateIndex& index, Date end);

// A value may let the last overnight fixing run on, but a coupon is paid only on real ones. So
// there must be a fixing on or after the last business day before the period's `end`.
absl::Status CheckFixedUpTo(const MarketData& market, const RateIndex& index, Date end);

}  // namespace plimsoll
