#pragma once

#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads an [fx.C] table. The result is the price of one C in the currency `via`, which by default
// is the base currency.
Factor ReadExchangeRate(const Section& table);

// Restates in the base currency each rate whose table has `via`. The market must have a currency
// for each table, in their order, after the base currency.
void ConvertCrossRates(const std::vector<Section>& tables, MarketData& market);

}  // namespace plimsoll
