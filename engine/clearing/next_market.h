#pragma once

#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/markets/market.h"

// A change of market is planned, checked and then committed. NextMarket works out the market that
// follows, ReviewMarket checks its moves, and a Revaluation finds what it does to one code. None of
// them changes the book, which commits their results in one step or drops them.
namespace plimsoll {

// What becomes of the values that a clearing is given.
enum class ClearedValues : uint8_t { kJoinHistories, kStayApart };

struct PlannedMarket {
  MarketDefinition definition;
  std::vector<std::string> warnings;
  absl::Status faults;  // of values that could not be set. The definition has all the others
};

// The definition that follows the running one: `given`, or else the running one's own, with the
// `live` values that still stand and then the change. Refuses what would make the book's past mean
// something else.
absl::StatusOr<PlannedMarket> NextMarket(const Market& running, const LiveValues& live,
                                         const MarketDefinition* given, const MarketChange& change,
                                         Session session,
                                         ClearedValues cleared = ClearedValues::kJoinHistories);

}  // namespace plimsoll
