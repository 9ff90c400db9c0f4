#pragma once

#include <string_view>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// Reads delimited text. It works out whether the separator is a comma, a semicolon, a tab or a bar,
// unless the first line states it as "sep=;".
absl::StatusOr<Grid> ParseCsv(std::string_view utf8);

}  // namespace plimsoll
