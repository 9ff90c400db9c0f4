#pragma once

#include <string_view>

#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// Reads the Bank of Russia's exchange rates (the XML element `ValCurs`) as a table with the column
// "Date". One currency's history has its rates in the column "Value". One day's rates have a column
// for each currency's code. Every rate is converted to the price of one unit.
absl::StatusOr<Grid> ParseCentralBankXml(std::string_view utf8);

}  // namespace plimsoll
