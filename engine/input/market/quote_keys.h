#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// Reads a curve's `quotes` table. The values and histories that were read for the curve's pillars
// are par quotes, so it moves them from each pillar's factor to its quote. A null `calendar` means
// weekends only.
void ReadQuoteKeys(const Section& quotes, std::shared_ptr<const Calendar> calendar,
                   MarketData& market, Curve& curve);

// Reads the tables [[curve.N.instruments]], if `table` has them, and gives the curve a pillar for
// each quote. The market must have its conventions already.
void ReadInstrumentKeys(const Section& table, MarketData& market, Curve& curve);

}  // namespace plimsoll
