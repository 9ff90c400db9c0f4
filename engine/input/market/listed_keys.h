#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// Reads [grid] and the files that it names. The result is sound only if the document has no fault.
ListedData ReadListedData(const Section& table);

}  // namespace plimsoll
