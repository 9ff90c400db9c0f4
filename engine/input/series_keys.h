#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "plimsoll/engine/input/series_file.h"
#include "plimsoll/engine/input/toml_section.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// The keys with which any table of the market file names a history. Faults go to the section.
class SeriesKeys {
 public:
  // `unit` turns the file's numbers into the engine's.
  SeriesKeys(Section section, double unit);

  // The series under `column`. Null if there is no file.
  std::shared_ptr<const Series> One() const;
  // The series under `columns`, or under every header that names a tenor.
  std::vector<std::pair<Tenor, std::shared_ptr<const Series>>> ByTenor() const;

 private:
  std::shared_ptr<const Series> Column(const SeriesFile& file, const Section& section,
                                       std::string_view key,
                                       const absl::StatusOr<size_t>& column) const;

  Section section_;
  SeriesOptions options_;
  std::optional<SeriesFile> file_;
  size_t reading_ = 0;  // the file's place among the document's readings
};

// Also takes ON and O/N, as one day.
std::optional<Tenor> PillarTenor(std::string_view text);

// A table's keys as tenors, each with its key.
std::vector<std::pair<Tenor, std::string>> TenorKeys(const Section& table);

}  // namespace plimsoll
