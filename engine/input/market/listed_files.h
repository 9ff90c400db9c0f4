#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

struct ListedFile {
  std::filesystem::path path;
  TableFormat format;
  FileReader read;
  std::vector<std::string>* notes;  // gains the titles and footers that were passed over
};

// Each adds its rows to `listed`, the futures first. The error lists every bad row.
absl::Status ReadFutures(const ListedFile& file, ListedData& listed);
absl::Status ReadOptions(const ListedFile& file, ListedData& listed);

}  // namespace plimsoll
