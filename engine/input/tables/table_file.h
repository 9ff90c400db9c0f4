#pragma once

#include <filesystem>

#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {

// The one way into every table: CSV, xlsx, the Bank of Russia's XML, or one of them in a zip. The
// content decides which, not the name. Errors name the file.
absl::StatusOr<Grid> ReadGrid(const std::filesystem::path& path, const TableFormat& format,
                              const FileReader& read);

}  // namespace plimsoll
