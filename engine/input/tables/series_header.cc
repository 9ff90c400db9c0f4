#include "plimsoll/engine/input/tables/series_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestHeaderPart = 400;

// Returns true if some of `parts`, joined in their order, spell `name`.
bool PartsSpell(const std::vector<std::u32string>& parts, std::u32string_view name) {
  std::set<size_t> reached = {0};
  for (const std::u32string& part : parts) {
    for (size_t start : std::set(reached)) {
      if (start > 0 && name.substr(start).starts_with(U'_')) ++start;
      if (name.substr(start).starts_with(part)) reached.insert(start + part.size());
    }
  }
  return !name.empty() && reached.contains(name.size());
}

}  // namespace

SeriesHeader::SeriesHeader(std::vector<GridRow> rows, size_t main,
                           std::optional<size_t> date_column)
    : rows_(std::move(rows)), main_(main), date_column_(date_column) {
  size_t width = std::min(rows_[main].width, kMostColumns);
  for (const GridRow& row : rows_) width = std::max(width, row.cells.size());
  for (size_t column = 0; column < width; ++column) names_.push_back(WorkOutName(column));
}

std::string_view SeriesHeader::CellAbove(size_t row, size_t column) const {
  const std::vector<std::string>& cells = rows_[row].cells;
  if (row >= main_ || main().Cell(column).empty() || !rows_[row].Cell(column).empty())
    return rows_[row].Cell(column);
  // A label is taken to cover the columns to its right. But if a column with a repeated name stands
  // left of every label, the labels do not start their groups, and nothing tells which group this
  // column is in.
  for (size_t c = 0; cells[c].empty(); ++c) {
    if (c != date_column_ && !main().Cell(c).empty() &&
        std::ranges::count(main().cells, main().Cell(c)) > 1)
      return {};
  }
  for (size_t c = std::min(column, cells.size()); c-- > 0;) {
    if (!cells[c].empty()) return cells[c];
  }
  return {};
}

std::string SeriesHeader::NameOf(size_t column) const {
  return column < names_.size() ? names_[column] : fmt::format("#{}", column + 1);
}

std::string SeriesHeader::WorkOutName(size_t column) const {
  const std::string_view own = main().Cell(column);
  if (!own.empty() && std::ranges::count(main().cells, own) == 1) return std::string(own);
  std::vector<std::string_view> parts;
  for (size_t row = 0; row < rows_.size(); ++row) {
    const bool title = row != main_ && rows_[row].cells.size() == 1;
    if (!title && !CellAbove(row, column).empty())
      parts.push_back(CutTo(CellAbove(row, column), kLongestHeaderPart));
  }
  if (parts.empty()) return fmt::format("#{}", column + 1);
  return fmt::format("{}", fmt::join(parts, " / "));
}

bool SeriesHeader::IsCalled(size_t column, std::string_view name) const {
  // Some exports repeat the column of dates under each ticker.
  const std::string_view dates = date_column_ ? main().Cell(*date_column_) : "";
  if (column == date_column_ || (!dates.empty() && main().Cell(column) == dates)) return false;
  std::vector<std::u32string> parts;
  for (size_t row = 0; row < rows_.size(); ++row) {
    const std::string_view cell = CellAbove(row, column);
    if (!cell.empty() && cell.size() <= kLongestHeaderPart) parts.push_back(LooseLetters(cell));
  }
  const std::u32string letters = LooseLetters(name);
  return PartsSpell(parts, letters) || PartsSpell({parts.rbegin(), parts.rend()}, letters);
}

std::vector<std::string> SeriesHeader::NamesOf(const std::vector<size_t>& columns) const {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const size_t column : columns) names.push_back(NameOf(column));
  return names;
}

absl::StatusOr<size_t> SeriesHeader::Find(std::string_view name) const {
  const size_t width = names_.size();
  const auto those = [&](const auto& fits) {
    std::vector<size_t> columns;
    for (size_t c = 0; c < width; ++c) {
      if (fits(c)) columns.push_back(c);
    }
    return columns;
  };
  const std::string key = HeaderKey(name);
  std::vector<size_t> found =
      those([&](size_t c) { return c < main().cells.size() && HeaderKey(main().Cell(c)) == key; });
  if (found.empty() && name.starts_with('#') && ParseDigits(name.substr(1))) {
    const auto position = static_cast<size_t>(ParseDigits(name.substr(1)).value_or(0));
    if (position >= 1 && position <= width) return position - 1;
    return BadInput("has {} columns, counted from 1, so none is {}", width, name);
  }
  if (found.empty()) found = those([&](size_t c) { return IsCalled(c, name); });
  if (found.size() == 1) return found.front();
  if (!found.empty()) {
    const std::string whole = NameOf(found.front());
    return BadInput("has {} columns called {}; name one by {}its position, such as '#{}'",
                    found.size(), Quote(name),
                    whole == NameOf(found.back())
                        ? ""
                        : "its whole header, such as " + Quote(whole) + ", or by ",
                    found.front() + 1);
  }
  std::vector<std::string> known =
      NamesOf(those([&](size_t c) { return !main().Cell(c).empty(); }));
  if (CloseNames(name, known).empty()) {
    for (const GridRow& row : rows_) {
      if (std::vector<std::string> close = CloseNames(name, row.cells); !close.empty())
        known = std::move(close);
    }
  }
  return BadInput("has no column {}; {}", Quote(name), Suggest(name, known));
}

}  // namespace plimsoll
