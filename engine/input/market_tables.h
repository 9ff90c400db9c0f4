#pragma once

#include "plimsoll/engine/input/toml_section.h"
#include "plimsoll/engine/market/market_data.h"

namespace plimsoll {

// Reads the dates, calendars, currencies, curves and indices, and the files that they name. The
// result is sound only if the document has no fault.
MarketData ReadMarketTables(const Section& root);

}  // namespace plimsoll
