#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Reads the scenario sets, events and concentration levels. The result is sound only if the
// document has no fault.
RiskSettings ReadRiskTables(const Section& root, const MarketData& market);

}  // namespace plimsoll
