#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Reads the shift under `key`, such as "+15%" or "-150bp", for one factor.
Shift ReadShift(const Section& table, std::string_view key, const MarketData& market,
                FactorId factor);

// Reads a table of names and shifts, such as "curve.USD" = "+70bp". The longest name that covers a
// factor gives its shift.
NamedScenario ReadScenario(const Section& table, const MarketData& market);

// Reads and checks a saved stress. It is like a scenario, but may also shift instruments' prices.
ShiftTexts ReadStress(const Section& table, const MarketData& market);

// Reads the table `largest_move` for Controls::largest_moves. It is like a scenario's, but its
// sizes have no sign, and it may also name fixings and instruments' prices.
std::map<std::string, double> ReadLargestMoves(const Section& table, const MarketData& market);

}  // namespace plimsoll
