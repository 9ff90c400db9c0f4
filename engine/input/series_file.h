#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/input/file_reading.h"
#include "plimsoll/engine/input/grid.h"
#include "plimsoll/engine/input/number_reader.h"
#include "plimsoll/engine/input/table_format.h"
#include "plimsoll/engine/input/text_file.h"
#include "plimsoll/engine/market_data/series.h"

namespace plimsoll {

struct SeriesOptions {
  std::optional<double> scale;
  double unit = 1;  // 0.01 for a series in percent
  std::vector<double> missing;
  int shift_days = 0;
};

// A table with a column of dates, in any order, and columns of values.
class SeriesFile {
 public:
  // Without `needs_dates` a table that has none is read too, as one row a day from the top.
  static absl::StatusOr<SeriesFile> Read(const std::filesystem::path& path,
                                         const TableFormat& format, bool needs_dates = true,
                                         const FileReader& read = ReadBytes);

  const std::string& label() const { return label_; }
  const GridRow& header() const { return grid_.rows[header_]; }

  // All but its table and columns.
  FileReading Describe() const;

  // The column with this header or, with none given, the only one that holds values.
  absl::StatusOr<size_t> FindColumn(const std::optional<std::string>& name) const;
  std::vector<size_t> ValueColumns() const;
  absl::StatusOr<Series> ReadColumn(size_t column, const SeriesOptions& options) const;

 private:
  absl::Status FindHeader(bool needs_dates);
  absl::Status ReadDates();
  absl::Status Fault(const GridRow& row, size_t column, const absl::Status& cause) const;
  absl::StatusOr<double> Nominal(const GridRow& row, const SeriesOptions& options) const;

  struct DatedRow {
    size_t row;
    Date date;
  };

  std::string label_;
  TableFormat format_;
  Grid grid_;
  size_t header_ = 0;
  std::optional<size_t> date_column_;
  std::optional<size_t> nominal_column_;
  std::vector<DatedRow> data_;  // oldest first
  NumberReader::Evidence evidence_;
};

}  // namespace plimsoll
