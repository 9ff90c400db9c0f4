#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads a curve's `quotes` table, and turns what its pillars hold from zero rates into quotes.
void ReadQuoteKeys(const Section& quotes, std::shared_ptr<const Calendar> calendar,
                   MarketData& market, Curve& curve);

}  // namespace plimsoll
