#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/file_reading.h"
#include "plimsoll/engine/input/tables/grid.h"
#include "plimsoll/engine/input/tables/number_reader.h"
#include "plimsoll/engine/input/tables/series_header.h"
#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/series.h"

namespace plimsoll {

// These options say how a column's cells become a Series. Each value is multiplied by `scale` and
// by `unit`.
struct SeriesOptions {
  std::optional<double> scale;
  double unit = 1;  // It is 0.01 for a series in percent, whose cells may then have a % sign.
  std::vector<double> missing;             // These numbers stand for no value.
  int shift_days = 0;                      // Each date is moved by this many days.
  std::vector<std::string> missing_words;  // These words stand for no value, in any letter case.
  // If this is set, it checks each value after scaling. Its error then gets the file and the row.
  std::function<absl::Status(double)> check;
};

// A SeriesFile is a table of histories. It has a column of dates, in any order, and columns of
// values. Read finds the header and the dates, and ReadColumn then gives one column as a Series.
class SeriesFile {
 public:
  struct DatedRow {
    Date date;
    size_t row;  // This is an index into the grid's rows.
    auto operator<=>(const DatedRow&) const = default;
  };
  using Rows = std::vector<DatedRow>;  // The oldest comes first.

  // Under kPattern, each * in a wanted text stands for any text. Letter case never matters.
  enum class Matching : uint8_t { kWhole, kPattern };

  // If `needs_dates` is false, a table with no dates is accepted too. Its rows are then taken for
  // successive days, from the top.
  static absl::StatusOr<SeriesFile> Read(const std::filesystem::path& path,
                                         const TableFormat& format, bool needs_dates = true,
                                         const FileReader& read = ReadBytes);

  const std::string& label() const { return label_; }
  const SeriesHeader& header() const { return header_; }

  // Says how the file was understood. The caller fills in `table` and `columns`.
  FileReading Describe() const;

  // Returns the column that SeriesHeader::Find gives for `name`. With no name, it returns the only
  // column of values, and fails if there is not exactly one.
  absl::StatusOr<size_t> FindColumn(const std::optional<std::string>& name) const;
  // Returns the columns that have a header and hold numbers, other than those of dates, of nominals
  // and those that rows were picked by.
  std::vector<size_t> ValueColumns() const;

  // KeepRowsWhere and SplitBy are for a table that has several series in one column, and another
  // column that tells them apart. KeepRowsWhere drops the rows that do not have `value` under
  // `header`. SplitBy groups the rows by their text in `column`. After either, that column no
  // longer counts as one of values.
  absl::Status KeepRowsWhere(std::string_view header, std::string_view value,
                             Matching matching = Matching::kWhole);
  absl::StatusOr<std::map<std::string, Rows>> SplitBy(size_t column);

  bool HasValue(size_t column, const Rows& rows, const SeriesOptions& options) const;
  // Reads a column, from all the rows or from some. It skips gaps, and divides by the column
  // "Nominal" if there is one. It fails if a date has two different values, or if there is no value
  // at all.
  absl::StatusOr<Series> ReadColumn(size_t column, const SeriesOptions& options) const {
    return ReadColumn(column, data_, options);
  }
  absl::StatusOr<Series> ReadColumn(size_t column, const Rows& rows,
                                    const SeriesOptions& options) const;
  // Returns the warnings that apply to reading that column.
  std::vector<std::string> NotesOn(size_t column) const;
  // Returns `cause` with the file, the row and the column's name in front.
  absl::Status Fault(size_t row, size_t column, const absl::Status& cause) const;

 private:
  absl::StatusOr<size_t> FindMainHeader(bool needs_dates);
  void GatherHeader(size_t main);
  bool HoldsData(const GridRow& row) const;
  bool IsComment(const GridRow& row) const;
  absl::Status ReadDates(size_t first);
  size_t OwnDateColumn(size_t column, size_t dates) const;
  absl::Status CheckDatesApply(size_t column, const Rows& rows, const SeriesOptions& options) const;
  absl::StatusOr<double> Nominal(size_t row, const SeriesOptions& options) const;
  std::string AdviceOnRepeats(size_t column, const Rows& rows, size_t one, size_t other) const;

  std::string label_;
  TableFormat format_;
  std::shared_ptr<const Grid> grid_;  // Copies of the file share it.
  SeriesHeader header_;
  std::optional<size_t> date_column_;
  std::optional<size_t> nominal_column_;
  std::vector<size_t> key_columns_;  // Rows have been picked by these columns.
  Rows data_;
  // These rows have no date. Such a row is a fault only for a column in which it has a value.
  std::vector<size_t> undated_;
  NumberReader::Evidence evidence_;
};

}  // namespace plimsoll
