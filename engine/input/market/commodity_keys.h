#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/commodity_data.h"

namespace plimsoll {

// Reads one [commodity.NAME] table. The result is usable only if the document has no fault.
Commodity ReadCommodity(const Section& table);

// Reads the key `penalty_rate`, in percent a year, which a currency's table has too. The default is
// 0.
double ReadPenaltyRate(const Section& table);

}  // namespace plimsoll
