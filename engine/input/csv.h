#pragma once

#include <filesystem>
#include <string_view>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/input/grid.h"

namespace plimsoll {

// Finds the encoding and the separator: a comma, a semicolon, a tab or a bar.
absl::StatusOr<Grid> ParseCsv(std::string_view bytes);

// Errors name the file.
absl::StatusOr<Grid> ReadGrid(const std::filesystem::path& path);

}  // namespace plimsoll
