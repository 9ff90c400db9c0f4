#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/markets/otc/pricer.h"

// The exchange rates at which FX options were exercised. The market data keeps them, so that a fill
// which comes after the expiry is settled just as its other side was.
namespace plimsoll {

// Copies the running market's rates to the next one, whose files know nothing of them.
void KeepExerciseRates(const MarketData& running, MarketData& next);

// For a clearing: records a rate for each day from the running market's date to the next one's. It
// is that day's own rate if one is known, and otherwise the clearing's.
void FixExerciseRates(const Pricer& running, MarketData& next);

// For an option that has just been settled: a warning if its expiry day had no rate of its own.
std::optional<std::string> WarningOfExercise(Date running_as_of, const MarketData& next,
                                             const std::string& currency, Date expiry);

}  // namespace plimsoll
