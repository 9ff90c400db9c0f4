#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// A SeriesHeader is the rows above a history's data. There are often several:
//
//           USDRUB Curncy   EURRUB Curncy
//   Date    PX_LAST         PX_LAST
class SeriesHeader {
 public:
  SeriesHeader() = default;
  // `main` is the index in `rows` of the row that names the most columns.
  SeriesHeader(std::vector<GridRow> rows, size_t main, std::optional<size_t> date_column);

  const std::vector<GridRow>& rows() const { return rows_; }
  const GridRow& main() const { return rows_[main_]; }

  // Returns a column's name for messages. That is its cell in the main row if no other column has
  // the same, and otherwise its cells in every row, as in "USDRUB Curncy / PX_LAST".
  std::string NameOf(size_t column) const;

  // Returns the column that `name` stands for. The name may be its cell in any row, its cells in
  // several rows, or its position from 1, as in "#3". An error reads "has no column ...", so the
  // caller must put the file's name before it.
  absl::StatusOr<size_t> Find(std::string_view name) const;

 private:
  // Returns the text of that header row which applies to the column. It may be in a column to the
  // left, since a merged cell is saved in its first column.
  std::string_view CellAbove(size_t row, size_t column) const;
  std::string WorkOutName(size_t column) const;
  bool IsCalled(size_t column, std::string_view name) const;
  std::vector<std::string> NamesOf(const std::vector<size_t>& columns) const;

  std::vector<GridRow> rows_;
  size_t main_ = 0;
  std::optional<size_t> date_column_;
  std::vector<std::string> names_;  // This has NameOf for each column that any row reaches.
};

}  // namespace plimsoll
