#include "plimsoll/engine/input/tables/record_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "plimsoll/engine/input/tables/table_file.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kMostTitleRows = 20;

// Returns true for a row that has a word for "total", and then nothing but numbers.
bool IsTotal(const GridRow& row) {
  const std::string first = FoldCase(row.cells.front());
  if ((first != "total" && first != "итого" && first != "всего") || row.cells.size() < 2)
    return false;
  for (size_t place = 1; place < row.cells.size(); ++place) {
    if (!row.cells[place].empty() && !row.HoldsNumber(place)) return false;
  }
  return true;
}

bool IsProse(const GridRow& row) {
  return row.cells.size() == 1 && row.cells.front().find(' ') != std::string::npos;
}

bool HasSplitNumber(const GridRow& row) {
  return std::ranges::adjacent_find(row.cells, [](auto& whole, auto& rest) {
           return NumberReader::LooksLikeNumber(whole) && NumberReader::LooksLikeNumber(rest);
         }) != row.cells.end();
}

// An unquoted comma in a number shifts the later cells, and may push only an empty one off the end.
absl::Status CheckWidth(const GridRow& row, const GridRow& header, char separator) {
  if (separator == ',' && row.width > header.width && HasSplitNumber(row)) {
    return BadInput("has {} cells and the header {}; a number with a comma needs quotes", row.width,
                    header.width);
  }
  for (size_t place = 0; place < row.cells.size(); ++place) {
    if (!row.cells[place].empty() && header.Cell(place).empty()) {
      return BadInput("{} stands under no header; a number with a comma needs quotes",
                      Quote(row.cells[place]));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<RecordTable> RecordTable::Read(const std::filesystem::path& path,
                                              const std::vector<ColumnSpec>& columns,
                                              const TableFormat& format, const FileReader& read,
                                              const ColumnChoices* choices) {
  RecordTable table;
  table.label_ = Label(path);
  PLIMSOLL_ASSIGN(table.grid_, ReadGrid(path, format, read));
  const std::span top =
      std::span(table.grid_.rows).first(std::min(table.grid_.rows.size(), kMostTitleRows));
  const ColumnMatcher matcher(columns, choices);
  const auto header = std::ranges::max_element(
      top, {}, [&](const GridRow& row) { return matcher.CountKnown(row); });
  PLIMSOLL_TRY(At(table.Origin(*header), table.MapHeader(*header, matcher)));
  PLIMSOLL_TRY(table.KeepRecords(static_cast<size_t>(header - top.begin())));
  table.LearnSpellings(format);
  return table;
}

absl::Status RecordTable::MapHeader(const GridRow& header, const ColumnMatcher& matcher) {
  PLIMSOLL_ASSIGN(MatchedColumns matched, matcher.Match(header));
  for (const auto& [spec, place] : matched.places) {
    columns_.emplace(spec->name, Column{place, spec->kind});
    if (const auto warning = grid_.StaleFormulaWarning(place))
      notes_.push_back(label_ + ": " + *warning);
  }
  renames_used_ = std::move(matched.renames_used);
  std::vector<std::string>& unread = matched.passed_over;
  std::ranges::transform(unread, unread.begin(), Quote);
  if (!unread.empty())
    notes_.push_back(
        fmt::format("{}: these columns are ignored: {}", label_, fmt::join(unread, ", ")));
  return absl::OkStatus();
}

absl::Status RecordTable::CheckCalculated(const GridRow& record) const {
  if (record.uncalculated.empty()) return absl::OkStatus();
  Faults faults;
  for (const auto& [name, column] : columns_)
    faults.Add(At(name, record.CheckCalculated(column.place)));
  return faults.ToStatus();
}

absl::Status RecordTable::KeepRecords(size_t header_row) {
  std::vector<GridRow> rows = std::exchange(grid_.rows, {});
  const GridRow& header = rows[header_row];
  // Prose and totals at the end are footers. But in a table of one column, a name with a space
  // looks like prose, so there a footer must follow an empty line.
  size_t end = rows.size();
  while (end > header_row + 1 && (IsProse(rows[end - 1]) || IsTotal(rows[end - 1])) &&
         (columns_.size() > 1 || rows[end - 1].line > rows[end - 2].line + 1)) {
    --end;
  }
  Faults faults;
  for (size_t r = 0; r < rows.size(); ++r) {
    GridRow& row = rows[r];
    if (r == header_row || row.cells == header.cells) continue;
    const bool comment = row.cells.size() == 1 && row.cells.front().starts_with("# ");
    if (r < header_row && row.CountFilled() > 2) {
      faults.Add(BadInput("{}: stands above the header, and is too full for a title", Origin(row)));
    } else if (r < header_row || r >= end || comment) {
      notes_.push_back(
          fmt::format("{}: {} is taken for a title or a remark", Origin(row),
                      Quote(row.cells.front().empty() ? row.cells.back() : row.cells.front())));
    } else {
      faults.Add(At(Origin(row), CheckWidth(row, header, grid_.separator)));
      faults.Add(At(Origin(row), CheckCalculated(row)));
      grid_.rows.push_back(std::move(row));
    }
  }
  return faults.ToStatus();
}

void RecordTable::LearnSpellings(const TableFormat& format) {
  dates_ = DateReader(format.date_order);
  NumberReader::Evidence file;
  for (auto& [name, column] : columns_) {
    for (const GridRow& record : records()) {
      const std::string_view cell = record.Cell(column.place);
      if (cell.empty() || column.kind == CellKind::kText) continue;
      if (column.kind == CellKind::kDate) {
        dates_.Learn(cell);
      } else {
        column.style.column.Learn(cell);
      }
    }
    file.Merge(column.style.column);
  }
  for (auto& [name, column] : columns_) {
    column.style = {column.style.column, file, grid_.separator, format.decimal_mark,
                    column.kind == CellKind::kPercent};
  }
}

std::string RecordTable::Origin(const GridRow& record) const {
  return fmt::format("{}, row {}", label_, record.line);
}

std::string_view RecordTable::Text(const GridRow& record, std::string_view column) const {
  const auto found = columns_.find(column);
  const std::string_view cell = found == columns_.end() ? "" : record.Cell(found->second.place);
  return IsNoValue(cell) ? "" : cell;
}

absl::StatusOr<Decimal> RecordTable::Number(const GridRow& record, std::string_view column) const {
  const std::string_view cell = Text(record, column);
  if (cell.empty()) return BadInput("is missing");
  return NumberReader(columns_.find(column)->second.style).ReadDecimal(cell);
}

}  // namespace plimsoll
