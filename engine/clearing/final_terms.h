#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/limit/market.h"

// The terms on which a clearing ends what expires. The market keeps them, so that a fill which
// comes later is settled just as its other side was.
namespace plimsoll {

// Records each settled instrument whose name `next` gives to a new one, and takes the old one's
// price out of `live`.
void NoteRelistings(const Market& running, MarketData& next, LiveValues& live);

// Gives `next` the final terms that the running market has, whatever its files now say. An
// instrument that they no longer list is kept for a year after its expiry.
void KeepFinalTerms(const Market& running, MarketData& next);

// For a clearing: fixes the terms of all that expires by the new date.
void FixFinalTerms(const Market& running, MarketData& next, std::vector<std::string>& warnings);

// For an FX option that has just been settled: says so if its expiry day had no rate of its own.
std::optional<std::string> WarningOfExercise(const Market& running, const MarketData& next,
                                             const std::string& currency, Date expiry);

}  // namespace plimsoll
