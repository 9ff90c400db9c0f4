#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A table may be at most this large, both as a file and once it is unzipped.
inline constexpr size_t kLargestTableBytes = size_t{128} << 20U;
inline constexpr size_t kMostColumns = 1'000;
inline constexpr size_t kLongestCell = 65'536;

// This is a workbook's cell whose formula has no saved result, as when a script wrote the file. The
// cell's text is the formula, which no reader may take for a value.
struct UncalculatedCell {
  size_t column = 0;
  bool shown_as_date = false;
};

// A GridRow is a row that is not empty. Its cells are trimmed, and empty ones at its end are
// dropped.
struct GridRow {
  // Returns empty text for a column beyond the row's end.
  std::string_view Cell(size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
  size_t CountFilled() const;
  // These say whether a cell looks like a date or a number. An uncalculated cell counts as what its
  // format shows, so that it leads to an error and does not change which rows and columns are read.
  bool HoldsDate(size_t column) const;
  bool HoldsNumber(size_t column) const;
  // Returns null unless the cell in that column is uncalculated.
  const UncalculatedCell* UncalculatedAt(size_t column) const;
  // Fails, naming the cell, if it is uncalculated. A reader must call this on every cell that it
  // uses.
  absl::Status CheckCalculated(size_t column) const;

  size_t line = 0;   // This is the row's number as an editor or a spreadsheet shows it.
  size_t width = 0;  // This counts the cells that the row had in the file, even empty ones.
  std::vector<std::string> cells;
  std::vector<UncalculatedCell> uncalculated;
};

// A Grid is a table file as rows of text cells, before anyone knows which row is the header.
class Grid {
 public:
  // Adds a row, unless it is empty. Fails once the table has too many rows, columns, cells or
  // bytes.
  absl::Status Add(GridRow row);
  // Returns a warning if the column has formulas whose saved results may be out of date.
  std::optional<std::string> StaleFormulaWarning(size_t column) const;

  std::string kind;  // This names the format for people, as in "CSV separated by tabs".
  std::string encoding;
  char separator = ',';
  std::vector<GridRow> rows;
  // For each column with results that may be out of date, this has the line of the first.
  std::map<size_t, size_t> first_stale_lines;

 private:
  size_t cells_ = 0;
  size_t bytes_ = 0;
};

// Returns true for a cell that is blank, or has only a dash or a dot.
bool IsNoValue(std::string_view cell);

// Returns true for a cell that marks a day with no quote in a history: one that IsNoValue accepts,
// or a word such as N/A or null. A spreadsheet's #REF! or #DIV/0! is a fault, and not a gap.
bool IsGap(std::string_view cell);

// Returns a header in the form in which it is compared: "Trade Date" gives "trade_date".
std::string HeaderKey(std::string_view header);

}  // namespace plimsoll
