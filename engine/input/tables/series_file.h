#pragma once

#include <filesystem>
#include <map>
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

struct SeriesOptions {
  std::optional<double> scale;
  double unit = 1;  // 0.01 for a series in percent
  std::vector<double> missing;
  int shift_days = 0;
  std::vector<std::string> missing_words;  // in any letter case
};

// A table with a column of dates, in any order, and columns of values.
class SeriesFile {
 public:
  struct DatedRow {
    Date date;
    size_t row;
    auto operator<=>(const DatedRow&) const = default;
  };
  using Rows = std::vector<DatedRow>;  // oldest first

  // Without `needs_dates` a table that has none is read too, as one row a day from the top.
  static absl::StatusOr<SeriesFile> Read(const std::filesystem::path& path,
                                         const TableFormat& format, bool needs_dates = true,
                                         const FileReader& read = ReadBytes);

  const std::string& label() const { return label_; }
  const SeriesHeader& header() const { return header_; }

  // All but its table and columns.
  FileReading Describe() const;

  // The column that SeriesHeader::Find gives or, with no name, the only one that holds values.
  absl::StatusOr<size_t> FindColumn(const std::optional<std::string>& name) const;
  std::vector<size_t> ValueColumns() const;

  // For a table that holds several series in one column. The first keeps only the rows with that
  // value under that header, and the second sorts the rows by what they have in a column. After
  // either, the column is no longer one of values.
  absl::Status KeepRowsWhere(std::string_view header, std::string_view value);
  absl::StatusOr<std::map<std::string, Rows>> SplitBy(size_t column);

  bool HasValue(size_t column, const Rows& rows, const SeriesOptions& options) const;
  absl::StatusOr<Series> ReadColumn(size_t column, const SeriesOptions& options) const {
    return ReadColumn(column, data_, options);
  }
  absl::StatusOr<Series> ReadColumn(size_t column, const Rows& rows,
                                    const SeriesOptions& options) const;
  // Warnings for whoever reads that column.
  std::vector<std::string> NotesOn(size_t column) const;
  // `cause` with the file, the row and the column's name in front.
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
  Grid grid_;
  SeriesHeader header_;
  std::optional<size_t> date_column_;
  std::optional<size_t> nominal_column_;
  std::vector<size_t> key_columns_;  // those that rows are picked by
  Rows data_;
  // Rows with no date. One is a fault only for a column in which it has a value.
  std::vector<size_t> undated_;
  NumberReader::Evidence evidence_;
};

}  // namespace plimsoll
