#pragma once

#include <string>

#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/zip_archive.h"

namespace plimsoll {

bool IsWorkbook(const ZipArchive& archive);

// Reads the sheet of that name or, if `sheet` is empty, the only visible one that holds anything.
// Each cell becomes the text that a person would type: a date is "2021-11-19" and not its serial
// number, and 0.05 in a percent format is "5%".
absl::StatusOr<Grid> ReadWorkbook(ZipArchive& archive, const std::string& sheet);

}  // namespace plimsoll
