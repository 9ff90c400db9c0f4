#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// The dates of the market's `dates` series up to `until`, oldest first.
absl::StatusOr<std::vector<Date>> ObservationDates(const MarketData& market, Date until);

// A factor's value on `as_of`: the given one, or else the last of its history.
absl::StatusOr<double> TodaysValue(const Factor& factor, const MarketData& market);
// Every factor's, with curves of par quotes bootstrapped.
absl::StatusOr<std::vector<double>> TodaysValues(const MarketData& market);

// The factor's overlapping changes over `horizon` of `dates`: one fewer than the dates for each
// step of the horizon. The factor must have a history. A stale value, an unbelievable jump or a
// relative change of what is not positive is an error that names the date.
absl::StatusOr<std::vector<double>> ChangesOver(const Factor& factor, std::span<const Date> dates,
                                                size_t horizon, int max_stale_days);

}  // namespace plimsoll
