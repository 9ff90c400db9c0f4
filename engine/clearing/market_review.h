#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// How the next market differs from the running one. A clearing would settle a mistyped price or
// date like any other, so the review names whatever is out of the ordinary.
struct MarketReview {
  std::vector<MarketPlan::Move> moves;
  std::vector<std::string> warnings;
  std::vector<std::string> refusals;  // The moves that the next market's controls forbid.
  std::map<std::string, std::string> refused_values;  // These are the same, for single values.
  absl::Status fault_of_factors;  // With this fault in today's values, no market can be built.
};

// `next` must come from NextMarket, which records the fixings that were replaced. With
// `keeps_vectors`, the factors, fixings and bonds are known to be the same, and are passed over.
MarketReview ReviewMarket(const Market& running, const MarketDefinition& next, bool keeps_vectors);

}  // namespace plimsoll
