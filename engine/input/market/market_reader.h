#pragma once

#include <filesystem>
#include <vector>

#include "plimsoll/engine/input/tables/file_reading.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/scenario/settings.h"

// The market/ folder gives a market file its meaning. market_tables.h reads what the market is
// (currencies, curves, indices and instruments), and risk_tables.h reads how it is margined. Each
// *_keys.h reads one kind of TOML table for those two. market_bundle.h packs the files for a
// server, and market_check.h serves `plimsoll check`. docs/configuration.md lists the keys.
//
// A reader does not stop at a fault. It records the fault in the TomlDocument and goes on with a
// default, so that one run reports them all.
namespace plimsoll {

// A market file as far as it could be read.
struct MarketReading {
  MarketDefinition definition;  // It is complete only if `faults` is OK.
  absl::Status faults;
  // True if the market file itself is sound, so that any fault is in a file that it names.
  bool settings_sound = false;
  std::vector<FileReading> files;  // Each history file that could be opened is described here.
};

// Reads the market file at `path` and every file that it names, getting their bytes from `source`.
// It also bootstraps the histories of the curves that are given as par quotes.
MarketReading ReadMarketFiles(const std::filesystem::path& path, const FileReader& source);

// Calls ReadMarketFiles, and returns either a complete definition or all the faults.
absl::StatusOr<MarketDefinition> ReadDefinition(const std::filesystem::path& path,
                                                const FileReader& source);

}  // namespace plimsoll
