#include "plimsoll/engine/input/tables/grid.h"

#include <algorithm>
#include <array>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/date_reader.h"
#include "plimsoll/engine/input/tables/number_reader.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kMostRows = 2'000'000;
constexpr size_t kMostCells = 20'000'000;

// Returns a cell's name as a spreadsheet shows it, such as "AB12".
std::string CellReference(size_t column, size_t line) {
  std::string letters;
  for (size_t left = column + 1; left > 0; left = (left - 1) / 26)
    letters.insert(letters.begin(), static_cast<char>('A' + ((left - 1) % 26)));
  return letters + std::to_string(line);
}

}  // namespace

size_t GridRow::CountFilled() const {
  return cells.size() - static_cast<size_t>(std::ranges::count(cells, std::string_view()));
}

bool GridRow::HoldsDate(size_t column) const {
  const UncalculatedCell* cell = UncalculatedAt(column);
  return cell != nullptr ? cell->shown_as_date : DateReader::LooksLikeDate(Cell(column));
}

bool GridRow::HoldsNumber(size_t column) const {
  const UncalculatedCell* cell = UncalculatedAt(column);
  return cell != nullptr ? !cell->shown_as_date : NumberReader::LooksLikeNumber(Cell(column));
}

const UncalculatedCell* GridRow::UncalculatedAt(size_t column) const {
  const auto found = std::ranges::find(uncalculated, column, &UncalculatedCell::column);
  return found == uncalculated.end() ? nullptr : &*found;
}

absl::Status GridRow::CheckCalculated(size_t column) const {
  if (UncalculatedAt(column) == nullptr) return absl::OkStatus();
  return BadInput(
      "the formula {} in cell {} was never worked out; recalculate the workbook in a spreadsheet "
      "and save it, or export its values",
      Quote(Cell(column)), CellReference(column, line));
}

std::optional<std::string> Grid::StaleFormulaWarning(size_t column) const {
  const auto found = first_stale_lines.find(column);
  if (found == first_stale_lines.end()) return std::nullopt;
  return fmt::format(
      "the workbook is marked to be recalculated, so the saved result of the formula in cell {}, "
      "and of any below it, may be out of date",
      CellReference(column, found->second));
}

absl::Status Grid::Add(GridRow row) {
  if (row.cells.empty()) return absl::OkStatus();
  cells_ += row.cells.size();
  if (rows.size() == kMostRows) return BadInput("has more than {} rows", kMostRows);
  if (cells_ > kMostCells) return BadInput("has more than {} cells", kMostCells);
  // A small workbook can refer to one long text from every cell, so the total text needs its own
  // bound.
  for (const std::string& cell : row.cells) bytes_ += cell.size();
  if (bytes_ > 2 * kLargestTableBytes)
    return BadInput("has more than {} MiB of text", kLargestTableBytes >> 19U);
  if (row.cells.size() > kMostColumns) return BadInput("has more than {} columns", kMostColumns);
  row.cells.shrink_to_fit();
  rows.push_back(std::move(row));
  return absl::OkStatus();
}

bool IsNoValue(std::string_view cell) {
  return cell.empty() || cell == "-" || cell == "." || cell == "\u2013" || cell == "\u2014";
}

bool IsGap(std::string_view cell) {
  constexpr std::array<std::string_view, 18> kWords = {
      "n/a", "na",   "n.a.", "n.a",  "<na>", "#na",    "nd",   "n/d", "n.d.",
      "nan", "-nan", "nat",  "none", "null", "(null)", "#н/д", "н/д", "нет данных"};
  if (!cell.empty() && IsDigit(cell.back()) && cell.front() != '#') return false;
  if (IsNoValue(cell) || cell.find_first_not_of("-.") == std::string_view::npos) return true;
  const std::string folded = FoldCase(cell);
  // Bloomberg puts a reason after #N/A, as in "#N/A N/A".
  return folded == "#n/a" || folded.starts_with("#n/a ") || std::ranges::count(kWords, folded) > 0;
}

std::string HeaderKey(std::string_view header) {
  std::string key = FoldCase(Trim(header));
  for (size_t at = key.find("\u00A0"); at != std::string::npos; at = key.find("\u00A0", at)) {
    key.replace(at, 2, " ");
  }
  std::ranges::replace_if(key, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
  return key;
}

}  // namespace plimsoll
