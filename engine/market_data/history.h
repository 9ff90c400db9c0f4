#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Returns the observation dates up to `until`, oldest first. They are the dates in the histories
// that market.dates names. Fails if there is none.
absl::StatusOr<std::vector<Date>> ObservationDates(const MarketData& market, Date until);

// Returns the latest value of the factor's history on `day`, unless that is stale or there is none.
// A factor with no history has its `value` on every day.
std::optional<double> KnownOn(const Factor& factor, Date day, int max_stale_days);

// Returns the factor's value on as_of: its `value` if it has one, and otherwise the latest in its
// history. Fails if that is stale, or jumps by more than max_jump.
absl::StatusOr<double> TodaysValue(const Factor& factor, const MarketData& market);
// Returns every factor's value on as_of, indexed by FactorId. It bootstraps the curves of par
// quotes.
absl::StatusOr<std::vector<double>> TodaysValues(const MarketData& market);

// Returns the factor's overlapping changes over `horizon` steps of `dates`. With dates a, b, c and
// d and a horizon of 2, they are from a to c and from b to d. The factor must have a history, and
// there must be more dates than the horizon.
//
// It fails, naming the date, on a stale value, a jump beyond max_jump, or a relative change of a
// value that is not positive.
absl::StatusOr<std::vector<double>> ChangesOver(const Factor& factor, std::span<const Date> dates,
                                                size_t horizon, int max_stale_days);

}  // namespace plimsoll
