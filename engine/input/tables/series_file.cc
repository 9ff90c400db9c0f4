#include "plimsoll/engine/input/tables/series_file.h"

#include <algorithm>
#include <functional>
#include <set>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/table_file.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kRowsSampled = 200;
constexpr size_t kMostHeaderRows = 20;  // A header may have this many on each side of its main row.

std::optional<size_t> FindDateColumn(const Grid& grid) {
  std::vector<size_t> dates;
  for (const GridRow& row : std::span(grid.rows).first(std::min(grid.rows.size(), kRowsSampled))) {
    dates.resize(std::max(dates.size(), row.cells.size()));
    for (size_t c = 0; c < row.cells.size(); ++c) {
      if (row.HoldsDate(c)) ++dates[c];
    }
  }
  // A stray date in a title must not count, so the column needs more than half as many dates as the
  // column with the most.
  const size_t most = std::ranges::max(dates);
  const auto first = std::ranges::find_if(dates, [&](size_t count) { return 2 * count > most; });
  if (first == dates.end()) return std::nullopt;
  return first - dates.begin();
}

bool HasNumber(const GridRow& row) {
  return std::ranges::any_of(row.cells, NumberReader::LooksLikeNumber);
}

bool HasNumberOrFormula(const GridRow& row) {
  return HasNumber(row) || std::ranges::any_of(row.uncalculated, [](const UncalculatedCell& cell) {
           return !cell.shown_as_date;
         });
}

// Each * in the pattern stands for any text, which may be empty.
bool MatchesPattern(std::string_view pattern, std::string_view text) {
  const size_t star = pattern.find('*');
  if (star == std::string_view::npos) return pattern == text;
  if (!text.starts_with(pattern.substr(0, star))) return false;
  text.remove_prefix(star);
  pattern.remove_prefix(star + 1);
  for (size_t next = 0; (next = pattern.find('*')) != std::string_view::npos;) {
    const size_t at = text.find(pattern.substr(0, next));
    if (at == std::string_view::npos) return false;
    text.remove_prefix(at + next);
    pattern.remove_prefix(next + 1);
  }
  return text.ends_with(pattern);
}

}  // namespace

absl::StatusOr<SeriesFile> SeriesFile::Read(const std::filesystem::path& path,
                                            const TableFormat& format, bool needs_dates,
                                            const FileReader& read) {
  SeriesFile file;
  file.label_ = Label(path);
  file.format_ = format;
  PLIMSOLL_ASSIGN(Grid grid, ReadGrid(path, format, read));
  file.grid_ = std::make_shared<Grid>(std::move(grid));
  PLIMSOLL_ASSIGN(const size_t main, file.FindMainHeader(needs_dates));
  file.GatherHeader(main);
  PLIMSOLL_TRY(file.ReadDates(main + 1));
  for (size_t c = 0; c < file.header_.main().cells.size(); ++c) {
    const std::string key = HeaderKey(file.header_.main().cells[c]);
    if (key == "nominal" || key == "номинал" || key == "единиц") file.nominal_column_ = c;
    if (c == file.date_column_) continue;
    for (const DatedRow& dated : file.data_)
      file.evidence_.Learn(file.grid_->rows[dated.row].Cell(c));
  }
  return file;
}

absl::StatusOr<size_t> SeriesFile::FindMainHeader(bool needs_dates) {
  date_column_ = FindDateColumn(*grid_);
  if (!date_column_ && needs_dates) {
    // The error shows why the first cell of a middle row, which is the likeliest to be meant as a
    // date, is not one.
    const GridRow& row = grid_->rows[grid_->rows.size() / 2];
    absl::Status cause = row.CheckCalculated(0);
    cause.Update(DateReader().Read(row.Cell(0)).status());
    return BadInput("{}: no column holds dates; in row {}, {}", label_, row.line, MessageOf(cause));
  }
  const auto is_data = [&](const GridRow& row) {
    return HasNumberOrFormula(row) && (!date_column_ || row.HoldsDate(*date_column_));
  };
  const auto first_data = std::ranges::find_if(grid_->rows, is_data);
  if (first_data == grid_->rows.end()) return BadInput("{}: has no row with a value", label_);

  // The main header is the fullest row above the data or, of equally full rows, the lowest. A row
  // whose date cell starts with a digit is faulty data, and not a header.
  std::optional<size_t> found;
  for (size_t r = 0; r < static_cast<size_t>(first_data - grid_->rows.begin()); ++r) {
    const GridRow& row = grid_->rows[r];
    const std::string_view date = date_column_ ? row.Cell(*date_column_) : "";
    if (!date.empty() && IsDigit(date.front())) continue;
    const auto words = std::ranges::count_if(row.cells, std::not_fn(IsGap));
    if (found && words <= (date_column_ && row.HoldsDate(*date_column_) ? 1 : 0)) continue;
    if (!found || (row.CountFilled() >=
                   grid_->rows[*found].CountFilled() + (HasNumberOrFormula(row) ? 1 : 0)))
      found = r;
  }
  if (!found) return BadInput("{}: has no header above row {}", label_, first_data->line);
  return *found;
}

void SeriesFile::GatherHeader(size_t main) {
  std::vector<GridRow> rows;
  for (size_t r = main - std::min(main, kMostHeaderRows); r < main; ++r) {
    if (!IsComment(grid_->rows[r])) rows.push_back(grid_->rows[r]);
  }
  const size_t place = rows.size();
  rows.push_back(grid_->rows[main]);
  for (size_t r = main + 1; r < std::min(main + kMostHeaderRows, grid_->rows.size()); ++r) {
    if (HoldsData(grid_->rows[r]) || HasNumberOrFormula(grid_->rows[r])) break;
    if (!IsComment(grid_->rows[r])) rows.push_back(grid_->rows[r]);
  }
  header_ = SeriesHeader(std::move(rows), place, date_column_);
}

bool SeriesFile::HoldsData(const GridRow& row) const {
  if (!date_column_) return HasNumberOrFormula(row);
  const std::string_view cell = row.Cell(*date_column_);
  if (row.UncalculatedAt(*date_column_) != nullptr) return row.CountFilled() > 1;
  return DateReader::LooksLikeDate(cell) || (cell.empty() && HasNumber(row)) ||
         (!cell.empty() && IsDigit(cell.front()) && row.CountFilled() > 1);
}

// A spreadsheet's #N/A or #REF! in the first column does not make a comment of a dated row.
bool SeriesFile::IsComment(const GridRow& row) const {
  const std::string& first = row.cells.front();
  if (!first.starts_with('#')) return false;
  const bool error_value = IsGap(first) || first.ends_with('!') || first.ends_with('?');
  return !error_value || !date_column_ || !row.HoldsDate(*date_column_);
}

absl::Status SeriesFile::ReadDates(size_t first) {
  const size_t column = date_column_.value_or(0);
  const GridRow& main = header_.main();
  // What follows the last row of data is a footer: a source, a total, a count.
  size_t end = grid_->rows.size();
  while (end > first && !HoldsData(grid_->rows[end - 1])) --end;

  DateReader dates(format_.date_order);
  for (size_t r = first; r < end; ++r) dates.Learn(grid_->rows[r].Cell(column));
  Faults faults;
  for (size_t r = first; r < end; ++r) {
    const GridRow& row = grid_->rows[r];
    const bool above_data = data_.empty() && !HoldsData(row);
    const bool repeats_header = std::ranges::count(header_.rows(), row.cells, &GridRow::cells) > 0;
    if ((above_data && !HasNumberOrFormula(row)) || repeats_header || IsComment(row)) continue;
    if (row.cells.size() > std::max(main.width, main.cells.size())) {
      faults.Add(
          BadInput("{}, row {}: has {} cells and the header {}; a decimal comma needs quotes",
                   label_, row.line, row.cells.size(), main.cells.size()));
    } else if (!date_column_) {
      data_.push_back({Date::FromDays(static_cast<int>(r)), r});
    } else if (above_data || IsGap(row.Cell(column))) {
      undated_.push_back(r);
    } else {
      const absl::StatusOr<Date> date = dates.Read(row.Cell(column));
      absl::Status cause = row.CheckCalculated(column);
      cause.Update(date.status());
      if (cause.ok()) data_.push_back({*date, r});
      faults.Add(Fault(r, column, cause));
    }
  }
  std::ranges::sort(data_);
  if (data_.empty() && faults.empty()) return BadInput("{}: has no row with a value", label_);
  return faults.ToStatus();
}

absl::Status SeriesFile::Fault(size_t row, size_t column, const absl::Status& cause) const {
  if (cause.ok()) return cause;
  return At(fmt::format("{}, row {}: {}", label_, grid_->rows[row].line,
                        Escape(CutTo(header_.NameOf(column), 80))),
            cause);
}

std::vector<std::string> SeriesFile::NotesOn(size_t column) const {
  std::set<size_t> used(key_columns_.begin(), key_columns_.end());
  used.insert({column, date_column_.value_or(column), nominal_column_.value_or(column)});
  std::vector<std::string> notes;
  for (const size_t c : used) {
    if (const auto warning = grid_->StaleFormulaWarning(c))
      notes.push_back(label_ + ": " + *warning);
  }
  return notes;
}

FileReading SeriesFile::Describe() const {
  // A day past the twelfth leaves no doubt about which number is the month.
  auto shown = std::ranges::find_if(
      data_, [](const DatedRow& dated) { return dated.date.ToCivil().day > 12; });
  if (shown == data_.end()) shown = data_.begin();
  const size_t column = date_column_.value_or(0);
  return {.file = label_,
          .kind = grid_->kind,
          .encoding = grid_->encoding,
          .header_row = header_.main().line,
          .rows_passed_over = grid_->rows.size() - data_.size() - 1,
          .date_column = std::string(header_.main().Cell(column)),
          .date_form = fmt::format("{} is {}", Quote(grid_->rows[shown->row].Cell(column)),
                                   shown->date.ToString()),
          .newest_first = data_.front().row > data_.back().row};
}

std::vector<size_t> SeriesFile::ValueColumns() const {
  std::vector<size_t> columns;
  for (size_t c = 0; c < header_.main().cells.size(); ++c) {
    if (c == date_column_ || c == nominal_column_ || header_.main().cells[c].empty()) continue;
    const auto holds_number = [&](const DatedRow& dated) {
      return grid_->rows[dated.row].HoldsNumber(c);
    };
    if (std::ranges::count(key_columns_, c) == 0 && std::ranges::any_of(data_, holds_number))
      columns.push_back(c);
  }
  return columns;
}

absl::StatusOr<size_t> SeriesFile::FindColumn(const std::optional<std::string>& name) const {
  if (name) {
    absl::StatusOr<size_t> found = header_.Find(*name);
    return found.ok() ? found : BadInput("{} {}", label_, MessageOf(found.status()));
  }
  const std::vector<size_t> columns = ValueColumns();
  if (columns.size() == 1) return columns.front();
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const size_t c : columns) names.push_back(header_.NameOf(c));
  return BadInput("{} has {} columns of values, so name one with `column`; {}", label_,
                  columns.size(), Suggest("", names));
}

absl::StatusOr<std::map<std::string, SeriesFile::Rows>> SeriesFile::SplitBy(size_t column) {
  std::map<std::string, Rows> groups;
  for (const DatedRow& dated : data_) {
    const GridRow& row = grid_->rows[dated.row];
    PLIMSOLL_TRY(Fault(dated.row, column, row.CheckCalculated(column)));
    groups[std::string(row.Cell(column))].push_back(dated);
  }
  key_columns_.push_back(column);
  return groups;
}

absl::Status SeriesFile::KeepRowsWhere(std::string_view header, std::string_view value,
                                       Matching matching) {
  PLIMSOLL_ASSIGN(const size_t column, FindColumn(std::string(header)));
  PLIMSOLL_ASSIGN(const auto groups, SplitBy(column));

  const std::string folded = FoldCase(Trim(value));
  const auto is_wanted = [&](std::string_view cell) {
    return matching == Matching::kWhole ? FoldCase(cell) == folded
                                        : MatchesPattern(folded, FoldCase(cell));
  };
  Rows kept;
  for (const auto& [cell, rows] : groups) {
    if (is_wanted(cell)) kept.insert(kept.end(), rows.begin(), rows.end());
  }
  if (kept.empty()) {
    std::vector<std::string> known;
    known.reserve(groups.size());
    for (const auto& [cell, rows] : groups) known.push_back(cell);
    return BadInput("{} has no row with {} under {}; {}", label_, Quote(value),
                    Quote(header_.NameOf(column)), Suggest(value, known));
  }
  std::ranges::sort(kept);
  data_ = std::move(kept);
  std::erase_if(undated_, [&](size_t row) { return !is_wanted(grid_->rows[row].Cell(column)); });
  return absl::OkStatus();
}

}  // namespace plimsoll
