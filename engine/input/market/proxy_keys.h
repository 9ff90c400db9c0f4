#pragma once

#include <string_view>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads `proxy` in each of the tables of one `kind`, which is "fx", "curve" or "vol". The market
// must have all its factors of that kind already.
void ReadProxies(std::string_view kind, const std::vector<Section>& tables, MarketData& market);

}  // namespace plimsoll
