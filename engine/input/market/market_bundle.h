#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct MarketDefinition;

// A MarketBundle is a market file with every file that it names, to be sent to a server. The server
// reads the market from the bundle, and never from its own disk.
struct MarketBundle {
  std::string main;                          // This is the market file's key in `files`.
  std::map<std::string, std::string> files;  // Each file's bytes are under its path on the client.
};

inline constexpr size_t kLargestBundleBytes = size_t{512} << 20U;

// Reads the market, and collects each file that it opens. It fails on any fault that ReadMarket
// would find.
absl::StatusOr<MarketBundle> PackMarket(const std::filesystem::path& path);
// Reads the market from the bundle's files alone.
absl::StatusOr<MarketDefinition> UnpackMarket(const MarketBundle& bundle);

}  // namespace plimsoll
