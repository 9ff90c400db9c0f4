#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads a [convention.N] table into market.conventions. The market must have its calendars,
// currencies and indices already. It is a fault if no deal could be made on the table's terms.
void AddConvention(const Section& table, MarketData& market);

}  // namespace plimsoll
