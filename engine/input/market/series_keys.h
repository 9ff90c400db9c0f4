#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/tenor_reader.h"
#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// SeriesKeys reads the history that a table such as [fx.EUR] or [curve.USD] points to, with the
// keys `file`, `column`, `where`, `scale` and so on. It records faults in the section's document.
class SeriesKeys {
 public:
  using Pillars = std::vector<std::pair<Tenor, std::shared_ptr<const Series>>>;

  // Opens the table's `file`, if it has one. Each value is multiplied by `unit`, which is kPercent
  // for a file in percent. `check` is as in SeriesOptions.
  SeriesKeys(Section section, double unit, std::function<absl::Status(double)> check = {});

  // Reads the one series that `column` names. Returns null if there is no file, or after a fault.
  std::shared_ptr<const Series> ReadSeries() const;
  // Reads a series for each tenor of a curve. The tenors come from `tenor_column` or `columns` or,
  // with neither key, from the file's headers. A series is null after a fault.
  Pillars ReadByTenor();

 private:
  using Picks = std::map<std::string, std::string>;  // Each header has the text that is wanted.

  void OpenFile(const std::string& name, const TableFormat& format, const Picks& whole,
                const Picks& patterns);
  Pillars ReadByHeaders(const SeriesFile& file) const;
  Pillars ReadByTenorColumn();
  std::shared_ptr<const Series> ReadColumn(const SeriesFile& file, const Section& section,
                                           std::string_view key,
                                           const absl::StatusOr<size_t>& column) const;
  // Adds the series to the file's FileReading under `name`, and returns it. If `series` is an
  // error, it records the fault and returns null.
  std::shared_ptr<const Series> RecordReading(const SeriesFile& file, size_t column,
                                              std::string name,
                                              absl::StatusOr<Series> series) const;

  Section section_;
  SeriesOptions options_;
  std::optional<SeriesFile> file_;
  size_t reading_ = 0;  // This is the file's index in TomlDocument::readings.
};

// Reads the keys of a table such as { 3M = 4.3, 1Y = 4.1 }. Returns each tenor with its key as it
// was written.
std::vector<std::pair<Tenor, std::string>> TenorKeys(const Section& table);

}  // namespace plimsoll
