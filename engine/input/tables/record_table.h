#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/input/tables/column_matcher.h"
#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/number_reader.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {

// A RecordTable is a table with known columns and one record in each row, such as a list of trades.
// An unknown column is an error, since a misspelt one would otherwise drop a term of a trade in
// silence.
class RecordTable {
 public:
  // Reads the file, finds its header, and skips its titles and footers. `choices` is null for a
  // table whose columns the user cannot rename or ignore.
  static absl::StatusOr<RecordTable> Read(const std::filesystem::path& path,
                                          const std::vector<ColumnSpec>& columns,
                                          const TableFormat& format,
                                          const FileReader& read = ReadBytes,
                                          const ColumnChoices* choices = nullptr);

  const std::vector<GridRow>& records() const { return grid_.rows; }
  // Returns warnings, such as of the rows and columns that were skipped.
  const std::vector<std::string>& notes() const { return notes_; }
  // Returns the indices of the ColumnChoices::renames that this table has used.
  const std::vector<size_t>& renames_used() const { return renames_used_; }
  // Returns a record's place for messages, such as "trades.csv, row 3".
  std::string Origin(const GridRow& record) const;

  // Returns a cell by its column's name. The text is empty if the cell has no value, or if the
  // table has no such column.
  std::string_view Text(const GridRow& record, std::string_view column) const;
  // Reads a cell as a number, in the style of its column. An empty cell is an error.
  absl::StatusOr<Decimal> Number(const GridRow& record, std::string_view column) const;
  // Reads a date, in the order of day and month that this table's dates show.
  absl::StatusOr<Date> ReadDate(std::string_view cell) const { return dates_.Read(cell); }

 private:
  struct Column {
    size_t place;
    CellKind kind;
    NumberReader::Style style;
  };

  absl::Status MapHeader(const GridRow& header, const ColumnMatcher& matcher);
  absl::Status CheckCalculated(const GridRow& record) const;
  absl::Status KeepRecords(size_t header_row);
  void LearnSpellings(const TableFormat& format);

  std::string label_;
  Grid grid_;
  std::map<std::string, Column, std::less<>> columns_;
  DateReader dates_;
  std::vector<std::string> notes_;
  std::vector<size_t> renames_used_;
};

}  // namespace plimsoll
