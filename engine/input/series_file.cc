#include "plimsoll/engine/input/series_file.h"

#include <algorithm>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/table_file.h"
#include "plimsoll/engine/input/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kRowsSampled = 200;

// Also the words that publishers and spreadsheets leave in a series for a day without a quote.
bool IsGap(std::string_view cell) {
  return IsNoValue(cell) || cell == "N/A" || cell == "#N/A" || cell == "NA" || cell == "n/a" ||
         cell == "ND" || cell == "н/д";
}

std::optional<size_t> FindDateColumn(const Grid& grid) {
  std::vector<size_t> dates;
  for (const GridRow& row : std::span(grid.rows).first(std::min(grid.rows.size(), kRowsSampled))) {
    dates.resize(std::max(dates.size(), row.cells.size()));
    for (size_t c = 0; c < row.cells.size(); ++c) {
      if (DateReader::LooksLikeDate(row.cells[c])) ++dates[c];
    }
  }
  // A date in a title is not a column of dates.
  const size_t most = std::ranges::max(dates);
  const auto first = std::ranges::find_if(dates, [&](size_t count) { return 2 * count > most; });
  if (first == dates.end()) return std::nullopt;
  return first - dates.begin();
}

bool HasNumber(const GridRow& row) {
  return std::ranges::any_of(row.cells, NumberReader::LooksLikeNumber);
}

}  // namespace

absl::StatusOr<SeriesFile> SeriesFile::Read(const std::filesystem::path& path,
                                            const TableFormat& format, bool needs_dates,
                                            const FileReader& read) {
  SeriesFile file;
  file.label_ = Label(path);
  file.format_ = format;
  PLIMSOLL_ASSIGN(file.grid_, ReadGrid(path, format, read));
  PLIMSOLL_TRY(file.FindHeader(needs_dates));
  PLIMSOLL_TRY(file.ReadDates());
  for (size_t c = 0; c < file.header().cells.size(); ++c) {
    const std::string key = HeaderKey(file.header().cells[c]);
    if (key == "nominal" || key == "номинал" || key == "единиц") file.nominal_column_ = c;
    if (c == file.date_column_) continue;
    for (const DatedRow& dated : file.data_)
      file.evidence_.Learn(file.grid_.rows[dated.row].Cell(c));
  }
  return file;
}

absl::Status SeriesFile::FindHeader(bool needs_dates) {
  date_column_ = FindDateColumn(grid_);
  if (!date_column_ && needs_dates) {
    // Show why the likeliest cell is not a date.
    const GridRow& row = grid_.rows[grid_.rows.size() / 2];
    return BadInput("{}: no column holds dates; in row {}, {}", label_, row.line,
                    MessageOf(DateReader().Read(row.Cell(0)).status()));
  }
  const auto is_data = [&](const GridRow& row) {
    return HasNumber(row) && (!date_column_ || DateReader::LooksLikeDate(row.Cell(*date_column_)));
  };
  const auto first_data = std::ranges::find_if(grid_.rows, is_data);
  if (first_data == grid_.rows.end()) return BadInput("{}: has no row with a value", label_);

  // The fullest row above the data that is not itself data gone wrong; the lowest, of equals.
  std::optional<size_t> found;
  for (size_t r = 0; r < static_cast<size_t>(first_data - grid_.rows.begin()); ++r) {
    const GridRow& row = grid_.rows[r];
    const std::string_view date = date_column_ ? row.Cell(*date_column_) : "";
    if (!date.empty() && IsDigit(date.front())) continue;
    if (!found || (row.Filled() >= grid_.rows[*found].Filled() + (HasNumber(row) ? 1 : 0)))
      found = r;
  }
  if (!found) return BadInput("{}: has no header above row {}", label_, first_data->line);
  header_ = *found;
  return absl::OkStatus();
}

absl::Status SeriesFile::ReadDates() {
  const size_t column = date_column_.value_or(0);
  const auto holds_data = [&](const GridRow& row) {
    if (!date_column_) return HasNumber(row);
    const std::string_view cell = row.Cell(column);
    return DateReader::LooksLikeDate(cell) || (cell.empty() && HasNumber(row)) ||
           (!cell.empty() && IsDigit(cell.front()) && row.Filled() > 1);
  };
  // What follows the last row of data is a footer: a source, a total, a count.
  size_t end = grid_.rows.size();
  while (end > header_ + 1 && !holds_data(grid_.rows[end - 1])) --end;

  DateReader dates(format_.date_order);
  for (size_t r = header_ + 1; r < end; ++r) dates.Learn(grid_.rows[r].Cell(column));
  Faults faults;
  for (size_t r = header_ + 1; r < end; ++r) {
    const GridRow& row = grid_.rows[r];
    const bool units_row = data_.empty() && !holds_data(row) && !HasNumber(row);
    if (units_row || row.cells == header().cells || row.cells.front().starts_with('#')) continue;
    if (row.cells.size() > std::max(header().width, header().cells.size())) {
      faults.Add(
          BadInput("{}, row {}: has {} cells and the header {}; a decimal comma needs quotes",
                   label_, row.line, row.cells.size(), header().cells.size()));
      continue;
    }
    const absl::StatusOr<Date> date =
        date_column_ ? dates.Read(row.Cell(column)) : Date::FromDays(static_cast<int>(r));
    if (date.ok()) data_.push_back({r, *date});
    faults.Add(Fault(row, column, date.status()));
  }
  std::ranges::stable_sort(data_, {}, &DatedRow::date);
  if (data_.empty() && faults.empty()) return BadInput("{}: has no row with a value", label_);
  return faults.ToStatus();
}

absl::Status SeriesFile::Fault(const GridRow& row, size_t column, const absl::Status& cause) const {
  if (cause.ok()) return cause;
  return At(
      fmt::format("{}, row {}: {}", label_, row.line, Escape(CutTo(header().Cell(column), 80))),
      cause);
}

FileReading SeriesFile::Describe() const {
  // A day past the twelfth leaves no doubt about which number is the month.
  auto shown = std::ranges::find_if(
      data_, [](const DatedRow& dated) { return dated.date.ToCivil().day > 12; });
  if (shown == data_.end()) shown = data_.begin();
  const size_t column = date_column_.value_or(0);
  return {.file = label_,
          .kind = grid_.kind,
          .encoding = grid_.encoding,
          .header_row = header().line,
          .rows_passed_over = grid_.rows.size() - data_.size() - 1,
          .date_column = std::string(header().Cell(column)),
          .date_form = fmt::format("{} is {}", Quote(grid_.rows[shown->row].Cell(column)),
                                   shown->date.ToString()),
          .newest_first = data_.front().row > data_.back().row};
}

std::vector<size_t> SeriesFile::ValueColumns() const {
  std::vector<size_t> columns;
  for (size_t c = 0; c < header().cells.size(); ++c) {
    if (c == date_column_ || c == nominal_column_ || header().cells[c].empty()) continue;
    if (std::ranges::any_of(data_, [&](const DatedRow& dated) {
          return NumberReader::LooksLikeNumber(grid_.rows[dated.row].Cell(c));
        })) {
      columns.push_back(c);
    }
  }
  return columns;
}

absl::StatusOr<size_t> SeriesFile::FindColumn(const std::optional<std::string>& name) const {
  std::vector<size_t> columns;
  if (name) {
    for (size_t c = 0; c < header().cells.size(); ++c) {
      if (HeaderKey(header().cells[c]) == HeaderKey(*name)) columns.push_back(c);
    }
  } else {
    columns = ValueColumns();
  }
  if (columns.size() == 1) return columns.front();
  if (name && columns.empty()) {
    return BadInput("{} has no column {}; {}", label_, Quote(*name),
                    Suggest(*name, header().cells));
  }
  if (name) return BadInput("{} has {} columns called {}", label_, columns.size(), Quote(*name));
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const size_t c : columns) names.push_back(header().cells[c]);
  return BadInput("{} has {} columns of values, so name one with `column`; {}", label_,
                  columns.size(), Suggest("", names));
}

// The central bank quotes a weak currency for 10 or 100 units, and changes that number in time.
absl::StatusOr<double> SeriesFile::Nominal(const GridRow& row, const SeriesOptions& options) const {
  if (!nominal_column_) return 1.0;
  const NumberReader numbers({.file = evidence_, .separator = grid_.separator});
  absl::StatusOr<double> nominal = numbers.ReadDouble(row.Cell(*nominal_column_));
  if (nominal.ok() && *nominal <= 0) nominal = BadInput("must be positive");
  if (nominal.ok() && *nominal != 1 && options.scale) {
    nominal = BadInput("the quote is already divided by it, so `scale` would count it twice");
  }
  PLIMSOLL_TRY(Fault(row, *nominal_column_, nominal.status()));
  return nominal;
}

absl::StatusOr<Series> SeriesFile::ReadColumn(size_t column, const SeriesOptions& options) const {
  NumberReader::Style style{.file = evidence_,
                            .separator = grid_.separator,
                            .decimal_mark = format_.decimal_mark,
                            .percent = options.unit != 1};
  for (const DatedRow& dated : data_) style.column.Learn(grid_.rows[dated.row].Cell(column));
  const NumberReader numbers(style);

  Faults faults;
  std::vector<Observation> observations;
  size_t last_line = 0;
  for (const DatedRow& dated : data_) {
    const GridRow& row = grid_.rows[dated.row];
    if (IsGap(row.Cell(column))) continue;
    const absl::StatusOr<double> quote = numbers.ReadDouble(row.Cell(column));
    const absl::StatusOr<double> nominal = Nominal(row, options);
    faults.Add(Fault(row, column, quote.status()));
    faults.Add(nominal.status());
    if (!quote.ok() || !nominal.ok() || std::ranges::count(options.missing, *quote) > 0) continue;
    const Observation seen{dated.date + options.shift_days,
                           *quote / *nominal * options.scale.value_or(1) * options.unit};
    if (observations.empty() || observations.back().date != seen.date) {
      observations.push_back(seen);
    } else if (observations.back().value != seen.value) {
      faults.Add(
          Fault(row, column,
                BadInput("{} has another value in row {}", dated.date.ToString(), last_line)));
    }
    last_line = row.line;
  }
  PLIMSOLL_TRY(faults.ToStatus());
  if (observations.empty()) {
    return BadInput("{}: the column {} has no value", label_, Quote(header().Cell(column)));
  }
  return Series(label_, std::move(observations));
}

}  // namespace plimsoll
