#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

inline constexpr size_t kLargestTableBytes = size_t{128} << 20U;  // as a file, and unpacked
inline constexpr size_t kMostColumns = 1'000;
inline constexpr size_t kLongestCell = 65'536;

// A workbook's cell whose formula has no result. Its text is the formula, which no reader may take
// for a value.
struct UncalculatedCell {
  size_t column = 0;
  bool shown_as_date = false;
};

// A row with something in it. Cells are trimmed, and empty ones at its end are dropped.
struct GridRow {
  std::string_view Cell(size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
  size_t CountFilled() const;
  // An unworked cell counts as what its formula would give, so that it ends in an error and does
  // not change which rows and columns are read.
  bool HoldsDate(size_t column) const;
  bool HoldsNumber(size_t column) const;
  const UncalculatedCell* UncalculatedAt(size_t column) const;  // null for any other cell
  // An error that names the cell, if it is unworked. Call it on every cell that is used.
  absl::Status CheckCalculated(size_t column) const;

  size_t line = 0;   // as an editor or a spreadsheet numbers it
  size_t width = 0;  // how many cells it had, the empty ones too
  std::vector<std::string> cells;
  std::vector<UncalculatedCell> uncalculated;
};

// A table file as text cells, before anyone knows which row is the header.
class Grid {
 public:
  // Drops an empty row. An error once the table is past its limits.
  absl::Status Add(GridRow row);
  // A warning for whoever reads this column, if its formulas' results may be out of date.
  std::optional<std::string> StaleFormulaWarning(size_t column) const;

  std::string kind;  // as in "CSV with commas"
  std::string encoding;
  char separator = ',';
  std::vector<GridRow> rows;
  std::map<size_t, size_t> first_stale_lines;  // by column

 private:
  size_t cells_ = 0;
  size_t bytes_ = 0;
};

// A blank, a dash or a dot.
bool IsNoValue(std::string_view cell);

// Those, and the words that publishers and programs leave in a history for a day without a quote,
// such as N/A or null. A spreadsheet's #REF! or #DIV/0! is a fault, and is not among them.
bool IsGap(std::string_view cell);

// A header as it is compared: in lower case, with spaces and hyphens as underscores.
std::string HeaderKey(std::string_view header);

}  // namespace plimsoll
