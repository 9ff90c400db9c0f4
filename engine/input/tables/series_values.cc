// This file has the part of SeriesFile that reads one column's values. series_file.cc finds the
// header, the dates and the rows.

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/tenor_reader.h"

namespace plimsoll {
namespace {

bool IsMissing(std::string_view cell, const SeriesOptions& options) {
  return IsGap(cell) || std::ranges::any_of(options.missing_words, [&](const std::string& word) {
           return FoldCase(Trim(word)) == FoldCase(cell);
         });
}

// Removes the counter that pandas adds to a repeated header, as in "Date.1".
std::string_view WithoutCounter(std::string_view header) {
  const size_t dot = header.rfind('.');
  return dot != std::string_view::npos && ParseDigits(header.substr(dot + 1))
             ? header.substr(0, dot)
             : header;
}

}  // namespace

// Returns how many units the row's rate is quoted for. The Bank of Russia quotes a weak currency
// for 10 or 100 units, and that number can change within a history.
absl::StatusOr<double> SeriesFile::Nominal(size_t row, const SeriesOptions& options) const {
  if (!nominal_column_) return 1.0;
  const GridRow& cells = grid_->rows[row];
  PLIMSOLL_TRY(Fault(row, *nominal_column_, cells.CheckCalculated(*nominal_column_)));
  const NumberReader numbers({.file = evidence_, .separator = grid_->separator});
  absl::StatusOr<double> nominal = numbers.ReadDouble(cells.Cell(*nominal_column_));
  if (nominal.ok() && *nominal <= 0) nominal = BadInput("must be positive");
  if (nominal.ok() && *nominal != 1 && options.scale) {
    nominal = BadInput("the quote is already divided by it, so `scale` would count it twice");
  }
  PLIMSOLL_TRY(Fault(row, *nominal_column_, nominal.status()));
  return nominal;
}

bool SeriesFile::HasValue(size_t column, const Rows& rows, const SeriesOptions& options) const {
  return std::ranges::any_of(rows, [&](const DatedRow& dated) {
    return !IsMissing(grid_->rows[dated.row].Cell(column), options);
  });
}

// A terminal's export may give each series its own column of dates, before it or after it. This
// returns the one that belongs to `column`, or `dates` if the file has only one.
size_t SeriesFile::OwnDateColumn(size_t column, size_t dates) const {
  const GridRow& main = header_.main();
  std::vector<size_t> all;
  for (size_t c = 0; c < main.cells.size(); ++c) {
    const auto holds_date = [&](const GridRow& row) { return row.HoldsDate(c); };
    if (WithoutCounter(main.Cell(c)) == WithoutCounter(main.Cell(dates)) &&
        std::ranges::any_of(grid_->rows, holds_date))
      all.push_back(c);
  }
  if (all.size() < 2) return dates;
  const auto after = std::ranges::upper_bound(all, column);
  const bool dates_come_last = all.front() > 0 && all.back() + 1 == main.cells.size();
  return after == all.begin() || (dates_come_last && after != all.end()) ? *after
                                                                         : *std::prev(after);
}

// Fails if a value of the column has no date, or has a date of its own that differs from its row's.
absl::Status SeriesFile::CheckDatesApply(size_t column, const Rows& rows,
                                         const SeriesOptions& options) const {
  if (!date_column_) return absl::OkStatus();
  const size_t dates = *date_column_;
  if (column == dates) return BadInput("{}: column {} holds the dates", label_, column + 1);
  Faults faults;
  const size_t first_dated = std::ranges::min(data_, {}, &DatedRow::row).row;
  for (const size_t r : undated_) {
    const GridRow& row = grid_->rows[r];
    // Above the data, words in the column belong to the header.
    if (IsMissing(row.Cell(column), options) || (r < first_dated && !row.HoldsNumber(column)))
      continue;
    faults.Add(Fault(r, dates, DateReader().Read(row.Cell(dates)).status()));
  }
  const size_t own = OwnDateColumn(column, dates);
  if (own == dates) return faults.ToStatus();
  DateReader own_dates(format_.date_order);
  for (const DatedRow& dated : rows) own_dates.Learn(grid_->rows[dated.row].Cell(own));
  for (const auto& [date, r] : rows) {
    const GridRow& row = grid_->rows[r];
    if (!row.HoldsDate(own) || row.Cell(own) == row.Cell(dates) ||
        IsMissing(row.Cell(column), options))
      continue;
    if (const absl::StatusOr<Date> read = own_dates.Read(row.Cell(own)); read.ok() && *read == date)
      continue;
    return Fault(r, column,
                 BadInput("has dates of its own in column {}, which differ from those in column "
                          "{}; save the series in a file of its own",
                          own + 1, dates + 1));
  }
  return faults.ToStatus();
}

// The rows `one` and `other` give different values for one date. This returns advice that names the
// column which best tells such rows apart, or empty text if none does.
std::string SeriesFile::AdviceOnRepeats(size_t column, const Rows& rows, size_t one,
                                        size_t other) const {
  constexpr size_t kMostRowsWeighed = 2'000;
  const std::span weighed = std::span(rows).first(std::min(rows.size(), kMostRowsWeighed));
  std::optional<size_t> best;
  std::tuple<bool, size_t, size_t> best_rank;
  for (size_t c = 0; c < header_.main().cells.size(); ++c) {
    const std::string_view cell = grid_->rows[one].Cell(c);
    if (c == column || c == date_column_ || cell == grid_->rows[other].Cell(c)) continue;
    std::set<std::string_view> values;
    std::set<std::pair<Date, std::string_view>> told_apart;
    for (const DatedRow& dated : weighed) {
      values.insert(grid_->rows[dated.row].Cell(c));
      told_apart.emplace(dated.date, grid_->rows[dated.row].Cell(c));
    }
    // A column of numbers that seldom repeat holds values, and not the names of series.
    const bool words = !NumberReader::LooksLikeNumber(cell) && !IsGap(cell);
    if (!words && 2 * values.size() > weighed.size()) continue;
    const std::tuple rank(words, told_apart.size(), weighed.size() - values.size());
    if (best && rank <= best_rank) continue;
    best = c;
    best_rank = rank;
  }
  if (!best) return "";
  const std::string name(CutTo(header_.NameOf(*best), 80));
  const std::string_view cell = CutTo(grid_->rows[one].Cell(*best), 80);
  return fmt::format(
      "; the column {} tells the rows apart, so pick some with where = {{ {} = {} }} or --where{}",
      Quote(name), TomlText(name), TomlText(cell),
      PillarTenor(cell) ? ", or for a curve set tenor_column = " + TomlText(name) : "");
}

absl::StatusOr<Series> SeriesFile::ReadColumn(size_t column, const Rows& rows,
                                              const SeriesOptions& options) const {
  NumberReader::Style style{.file = evidence_,
                            .separator = grid_->separator,
                            .decimal_mark = format_.decimal_mark,
                            .percent = options.unit != 1};
  for (const DatedRow& dated : rows) style.column.Learn(grid_->rows[dated.row].Cell(column));
  const NumberReader numbers(style);
  PLIMSOLL_TRY(CheckDatesApply(column, rows, options));

  Faults faults;
  std::vector<Observation> observations;
  size_t last_row = 0;
  bool advised = false;
  for (const auto& [date, r] : rows) {
    const GridRow& row = grid_->rows[r];
    const bool uncalculated = row.UncalculatedAt(column) != nullptr;
    if (!uncalculated && IsMissing(row.Cell(column), options)) continue;
    const absl::StatusOr<double> quote =
        uncalculated ? row.CheckCalculated(column) : numbers.ReadDouble(row.Cell(column));
    const absl::StatusOr<double> nominal = Nominal(r, options);
    faults.Add(Fault(r, column, quote.status()));
    faults.Add(nominal.status());
    if (!quote.ok() || !nominal.ok() || std::ranges::count(options.missing, *quote) > 0) continue;
    const Observation seen{date + options.shift_days,
                           *quote / *nominal * options.scale.value_or(1) * options.unit};
    if (options.check) faults.Add(Fault(r, column, options.check(seen.value)));
    if (observations.empty() || observations.back().date != seen.date) {
      observations.push_back(seen);
    } else if (observations.back().value != seen.value) {
      const std::string advice =
          std::exchange(advised, true) ? "" : AdviceOnRepeats(column, rows, last_row, r);
      faults.Add(Fault(r, column,
                       BadInput("{} has another value in row {}{}", date.ToString(),
                                grid_->rows[last_row].line, advice)));
      // Every later date would only say the same.
      if (!advice.empty()) break;
    }
    last_row = r;
  }
  PLIMSOLL_TRY(faults.ToStatus());
  if (observations.empty()) {
    return BadInput("{}: the column {} has no value", label_, Quote(header_.NameOf(column)));
  }
  return Series(label_, std::move(observations));
}

}  // namespace plimsoll
