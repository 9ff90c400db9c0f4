#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/commodity_data.h"

namespace plimsoll {

// Reads one [commodity.NAME]. The result is sound only if the document has no fault.
Commodity ReadCommodity(const Section& table);

double ReadPenaltyRate(const Section& table);

}  // namespace plimsoll
