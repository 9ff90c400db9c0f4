#pragma once

#include <vector>

#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/markets/market.h"
#include "plimsoll/engine/markets/otc/flow_table.h"

namespace plimsoll {

struct TradeFlows {
  Deal terms;  // These have the convention's fields, dates for tenors, and a number for `par`.
  Money value;
  std::string warning;
  // Only an over-the-counter trade has legs. The terms of any other say all that it delivers.
  std::vector<LegTable> legs;
};

// Prices each trade as booking it would, and lists its flows. The error names every bad row.
absl::StatusOr<std::vector<TradeFlows>> ListFlows(const Market& market,
                                                  const std::vector<Row<Trade>>& trades);

}  // namespace plimsoll
