#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// Reads the [grid] table, and the files of futures and options that it names. The result is usable
// only if the document has no fault.
ListedData ReadListedData(const Section& table);

}  // namespace plimsoll
