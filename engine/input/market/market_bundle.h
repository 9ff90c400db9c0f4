#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct MarketDefinition;

// A market file with every file that it names, to be sent to a server. The server reads these and
// never its own disk.
struct MarketBundle {
  std::string main;
  std::map<std::string, std::string> files;  // by their paths where they were read
};

inline constexpr size_t kLargestBundleBytes = size_t{512} << 20U;

// Fails on whatever reading the market would.
absl::StatusOr<MarketBundle> PackMarket(const std::filesystem::path& path);
absl::StatusOr<MarketDefinition> UnpackMarket(const MarketBundle& bundle);

}  // namespace plimsoll
