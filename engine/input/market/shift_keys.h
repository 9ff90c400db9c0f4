#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// The shift under `key`, such as "+15%" or "-150bp", for one factor.
Shift ReadShift(const Section& table, std::string_view key, const MarketData& market,
                FactorId factor);

// A table of factors' names and their shifts. The longest name that covers a factor wins.
NamedScenario ReadScenario(const Section& table, const MarketData& market);

// A table like that, of sizes with no sign, which may also name "listed" and "commodity". Gives
// them as Controls holds them.
std::map<std::string, double> ReadLargestMoves(const Section& table, const MarketData& market);

}  // namespace plimsoll
