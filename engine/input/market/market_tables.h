#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads the tables that describe the market, and the files that they name: its date, calendars,
// currencies, curves, indices and instruments. The result is usable only if the document has no
// fault.
MarketData ReadMarketTables(const Section& root);

}  // namespace plimsoll
