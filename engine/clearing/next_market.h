#pragma once

#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

enum class Session : uint8_t { kIntraday, kClearing };

// The definition that follows the running one: `given`, or else the running one's own, with the
// change applied. Refuses what would make the book's past mean something else.
absl::StatusOr<MarketDefinition> NextMarket(const Market& running, const MarketDefinition* given,
                                            const MarketChange& change, Session session);

// A file that was not brought up to date would clear the new day at the old day's prices.
std::vector<std::string> WarningsOfOldValues(const Market& running, const MarketData& next);

}  // namespace plimsoll
