#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// A ListedFile says where a table of futures or options is, and how to read it.
struct ListedFile {
  std::filesystem::path path;
  TableFormat format;
  FileReader read;
  std::vector<std::string>* notes;  // It gains a warning for each skipped title or footer.
};

// These add a table's rows to `listed`. The futures must be read first, since options refer to
// them. The error lists the bad rows.
absl::Status ReadFutures(const ListedFile& file, ListedData& listed);
absl::Status ReadOptions(const ListedFile& file, ListedData& listed);

}  // namespace plimsoll
