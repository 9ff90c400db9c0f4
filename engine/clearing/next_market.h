#pragma once

#include "plimsoll/engine/ledger/market_log.h"
#include "plimsoll/engine/markets/changed_values.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// Whether the values that a clearing is given are added to their factors' histories.
enum class ClearedValues : uint8_t { kJoinHistories, kStayApart };

struct PlannedMarket {
  bool KeepsVectors() const { return changed && !changed->MovesVectors(); }

  MarketDefinition definition;
  std::vector<std::string> warnings;
  absl::Status faults;  // The values that could not be set. The definition has all the others.
  // For each of the change's values this has its name as the market spells it, or its fault. A
  // price that has been settled for good is left out.
  std::map<std::string, absl::StatusOr<std::string>> set_as;
  // This is set if the definition differs from the running one only in today's values.
  std::optional<ChangedValues> changed;
};

// Whether a value is a future's, a listed option's or a commodity's price. No scenario vector
// depends on those.
inline bool IsExchangePrice(std::string_view name) {
  return name.starts_with(kListedPrefix) || name.starts_with(kCommodityPrefix);
}

// Works out the definition that follows the running one. It starts from `given`, or from the
// running market's own files if that is null. It lays the live values that still stand over
// those, and then the values of the change. A new base currency, or a step back in time, is an
// error.
absl::StatusOr<PlannedMarket> NextMarket(const Market& running, const MarketLog& log,
                                         const MarketDefinition* given, const MarketChange& change,
                                         SessionKind session,
                                         ClearedValues cleared = ClearedValues::kJoinHistories);

}  // namespace plimsoll
