#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/input/tables/file_reading.h"

namespace plimsoll {

struct MarketCheck {
  std::vector<FileReading> files;  // those that could be read
  std::vector<std::string> warnings;
  absl::Status faults;
};

// Reads and builds a market, going on past each fault for as long as the rest makes sense.
MarketCheck CheckMarket(const std::filesystem::path& path);

}  // namespace plimsoll
