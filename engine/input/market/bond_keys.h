#pragma once

#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads the table [bonds] and its file. The market must have its currencies, curves and commodities
// already. Whether a bond may have matured depends on the running market, so building checks that.
std::vector<Bond> ReadBonds(const Section& table, const MarketData& market);

}  // namespace plimsoll
