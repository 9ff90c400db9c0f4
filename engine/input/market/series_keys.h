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

// The keys with which any table of the market file names a history. Faults go to the section.
class SeriesKeys {
 public:
  using Pillars = std::vector<std::pair<Tenor, std::shared_ptr<const Series>>>;

  // `unit` turns the file's numbers into the engine's.
  SeriesKeys(Section section, double unit);

  // The series under `column`. Null if there is no file.
  std::shared_ptr<const Series> ReadSeries() const;
  // The series under `columns`, under every header that names a tenor, or for each tenor that
  // `tenor_column` gives.
  Pillars ReadByTenor();

 private:
  void OpenFile(const std::string& name, const TableFormat& format,
                const std::map<std::string, std::string>& where);
  Pillars ReadByHeaders(const SeriesFile& file) const;
  Pillars ReadByTenorColumn();
  std::shared_ptr<const Series> ReadColumn(const SeriesFile& file, const Section& section,
                                           std::string_view key,
                                           const absl::StatusOr<size_t>& column) const;
  // Notes it among the file's readings, under `name`.
  std::shared_ptr<const Series> RecordReading(const SeriesFile& file, size_t column,
                                              std::string name,
                                              absl::StatusOr<Series> series) const;

  Section section_;
  SeriesOptions options_;
  std::optional<SeriesFile> file_;
  size_t reading_ = 0;  // the file's place among the document's readings
};

// A table's keys as tenors, each with its key.
std::vector<std::pair<Tenor, std::string>> TenorKeys(const Section& table);

}  // namespace plimsoll
