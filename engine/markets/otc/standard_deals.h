#pragma once

#include <vector>

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Lists the deals whose unit vectors are made in advance:
//
// - under every convention, a deal of each of its tenors;
// - on every index, a swap of each standard tenor that starts today or one or two business days on;
// - for every currency with a curve, a forward of each standard tenor against the base.
std::vector<Deal> StandardDeals(const MarketData& market, const StandardTenors& tenors);

}  // namespace plimsoll
