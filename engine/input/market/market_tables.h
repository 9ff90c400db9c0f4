#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads the dates, calendars, currencies, curves, indices, commodities and the grid, and the
// files that they name. The result is sound only if the document has no fault.
MarketData ReadMarketTables(const Section& root);

}  // namespace plimsoll
