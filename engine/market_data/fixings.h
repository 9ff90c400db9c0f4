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

// The fixings that `running` knows and `next` gives otherwise or not at all, as they were. It looks
// back as far as a late fill can.
std::map<Date, double> ReplacedFixings(const MarketData& running, const RateIndex& before,
                                       const RateIndex& after);

// Gives `next` the former fixings of `running`, and those of its own that `next` replaces.
void KeepFormerFixings(const MarketData& running, MarketData& next);

// The index as it was when the coupon of `end` was first paid. Empty if it has not changed since.
std::optional<RateIndex> IndexAsPaid(const MarketData& market, const RateIndex& index, Date end);

// A value may let the last overnight fixing run on, but a coupon is paid only on real ones. So
// there must be a fixing on or after the last business day before the period's `end`.
absl::Status CheckFixedUpTo(const MarketData& market, const RateIndex& index, Date end);

}  // namespace plimsoll
