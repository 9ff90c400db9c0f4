#pragma once

#include <string_view>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// Finds the separator: a comma, a semicolon, a tab or a bar.
absl::StatusOr<Grid> ParseCsv(std::string_view utf8);

}  // namespace plimsoll
