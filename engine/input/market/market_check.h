#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/input/tables/file_reading.h"

namespace plimsoll {

struct MarketCheck {
  std::vector<FileReading> files;     // Each history file that could be opened is described here.
  std::vector<std::string> warnings;  // There are warnings only if there is no fault.
  absl::Status faults;
};

// Reads and builds a market, to find as many of its faults as one run can. If a history file fails,
// its factors get made-up values so that the rest can still be built and checked.
MarketCheck CheckMarket(const std::filesystem::path& path);

}  // namespace plimsoll
