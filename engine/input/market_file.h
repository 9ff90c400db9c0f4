#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <memory>
#include <string_view>

namespace plimsoll {

class Market;
struct MarketDefinition;

// Reads a market file and its histories, and builds the scenarios and vectors. The error lists
// every fault that was found, one a line, each with its file, line and key.
absl::StatusOr<std::shared_ptr<const Market>> LoadMarket(const std::filesystem::path& path);

// Reads without building, for Book::UpdateMarket and Book::RunClearing.
absl::StatusOr<std::shared_ptr<const MarketDefinition>> LoadDefinition(
    const std::filesystem::path& path);

// The same as a value, for the engine's own use.
absl::StatusOr<MarketDefinition> ReadMarket(const std::filesystem::path& path);

// The same from text, as if it were the file at `path`.
absl::StatusOr<MarketDefinition> ParseMarket(std::string_view text,
                                             const std::filesystem::path& path);

}  // namespace plimsoll
