#pragma once

#include "plimsoll/engine/input/market/instrument_table.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// These add a table's rows to `listed`. The futures must be read first, since options refer to
// them. The error lists the bad rows.
absl::Status ReadFutures(const InstrumentFile& file, ListedData& listed);
absl::Status ReadOptions(const InstrumentFile& file, ListedData& listed);

}  // namespace plimsoll
