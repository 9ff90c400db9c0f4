#pragma once

#include "plimsoll/engine/input/market/instrument_table.h"
#include "plimsoll/engine/ledger/commands/market_changes.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// These add a table's rows to `listed`. The futures must be read first, since options refer to
// them. The error lists the bad rows.
absl::Status ReadFutures(const InstrumentFile& file, ListedData& listed);
absl::Status ReadOptions(const InstrumentFile& file, ListedData& listed);

// Tables of instruments to list on a running market. Either path may be empty.
struct ListingFiles {
  std::filesystem::path futures;
  std::filesystem::path options;
  TableFormat format;
};

// Adds the tables' rows to `change`. `notes` gets warnings, such as of the titles passed over.
absl::Status ReadListings(const ListingFiles& files, MarketChange& change,
                          std::vector<std::string>& notes);

}  // namespace plimsoll
