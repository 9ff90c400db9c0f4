#pragma once

#include <string>

#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/zip_archive.h"

namespace plimsoll {

bool IsWorkbook(const ZipArchive& archive);

// The sheet of that name or, with none given, the only visible one that holds anything. Cells come
// as they would be typed: dates as dates, and a percentage as its number of percent.
absl::StatusOr<Grid> ReadWorkbook(ZipArchive& archive, const std::string& sheet);

}  // namespace plimsoll
