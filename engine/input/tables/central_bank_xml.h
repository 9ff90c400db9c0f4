#pragma once

#include <string_view>

#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// The Bank of Russia's `ValCurs`, as a table of dates with rates for one unit. One currency through
// time has the column `Value`; one day's rates have a column for each currency's code.
absl::StatusOr<Grid> ParseCentralBankXml(std::string_view utf8);

}  // namespace plimsoll
