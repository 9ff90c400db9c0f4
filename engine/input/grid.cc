#include "plimsoll/engine/input/grid.h"

#include <algorithm>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kMostRows = 2'000'000;
constexpr size_t kMostCells = 20'000'000;

}  // namespace

size_t GridRow::Filled() const {
  return cells.size() - static_cast<size_t>(std::ranges::count(cells, std::string_view()));
}

absl::Status Grid::Add(GridRow row) {
  if (row.cells.empty()) return absl::OkStatus();
  cells_ += row.cells.size();
  if (rows.size() == kMostRows) return BadInput("has more than {} rows", kMostRows);
  if (cells_ > kMostCells) return BadInput("has more than {} cells", kMostCells);
  // A workbook can name one long text from every cell.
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

std::string HeaderKey(std::string_view header) {
  std::string key = FoldCase(Trim(header));
  for (size_t at = key.find("\u00A0"); at != std::string::npos; at = key.find("\u00A0", at)) {
    key.replace(at, 2, " ");
  }
  std::ranges::replace_if(key, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
  return key;
}

}  // namespace plimsoll
