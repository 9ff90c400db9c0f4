#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Reads the scenario sets, the events and the concentration levels. The result is usable only if
// the document has no fault.
RiskSettings ReadRiskTables(const Section& root, const MarketData& market);

}  // namespace plimsoll
