#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// The rows above a history's data. Often there are several, such as tickers above PX_LAST.
class SeriesHeader {
 public:
  SeriesHeader() = default;
  // `main` is the place among `rows` of the one that names the most columns.
  SeriesHeader(std::vector<GridRow> rows, size_t main, std::optional<size_t> date_column);

  const std::vector<GridRow>& rows() const { return rows_; }
  const GridRow& main() const { return rows_[main_]; }

  // The main row's cell if no other column has the same, and otherwise every row's, as in
  // "USDRUB Curncy / PX_LAST". Find takes either.
  std::string NameOf(size_t column) const;

  // The column that `name` stands for: its cell in any row, its cells in several rows, or its
  // position from one, as in "#3". An error has no subject, so the caller puts the file's name
  // before it.
  absl::StatusOr<size_t> Find(std::string_view name) const;

 private:
  // The cell of that row which stands over the column. A merged cell is saved in its first column.
  std::string_view CellAbove(size_t row, size_t column) const;
  std::string WorkOutName(size_t column) const;
  bool IsCalled(size_t column, std::string_view name) const;
  std::vector<std::string> NamesOf(const std::vector<size_t>& columns) const;

  std::vector<GridRow> rows_;
  size_t main_ = 0;
  std::optional<size_t> date_column_;
  std::vector<std::string> names_;  // by column, as far as any row reaches
};

}  // namespace plimsoll
