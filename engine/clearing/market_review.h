#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// How the next market differs from the running one. A mistyped price or date is settled like any
// other, so whatever is out of the ordinary is named.
struct MarketReview {
  std::vector<MarketPlan::Move> moves;
  std::vector<std::string> warnings;
  std::vector<std::string> refusals;  // by the next market's controls
};

MarketReview ReviewMarket(const Market& running, const MarketDefinition& next);

}  // namespace plimsoll
