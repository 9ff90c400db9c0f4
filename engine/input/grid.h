#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

inline constexpr size_t kLargestTableBytes = size_t{128} << 20U;  // as a file, and unpacked
inline constexpr size_t kMostColumns = 1'000;
inline constexpr size_t kLongestCell = 65'536;

// A row with something in it. Cells are trimmed, and empty ones at its end are dropped.
struct GridRow {
  std::string_view Cell(size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
  size_t Filled() const;

  size_t line = 0;   // as an editor or a spreadsheet numbers it
  size_t width = 0;  // how many cells it had, the empty ones too
  std::vector<std::string> cells;
};

// A table file as text cells, before anyone knows which row is the header.
class Grid {
 public:
  // Drops an empty row. An error once the table is past its limits.
  absl::Status Add(GridRow row);

  std::string kind;  // as in "CSV with commas"
  std::string encoding;
  char separator = ',';
  std::vector<GridRow> rows;

 private:
  size_t cells_ = 0;
  size_t bytes_ = 0;
};

// A blank, a dash or a dot.
bool IsNoValue(std::string_view cell);

// A header as it is compared: in lower case, with spaces and hyphens as underscores.
std::string HeaderKey(std::string_view header);

}  // namespace plimsoll
