#include "plimsoll/engine/input/market_file.h"

#include "plimsoll/engine/input/market/market_reader.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

absl::StatusOr<MarketDefinition> ParseMarket(std::string_view text,
                                             const std::filesystem::path& path) {
  return ReadDefinition(path, [&](const std::filesystem::path& file, size_t most) {
    return file == path ? std::string(text) : ReadBytes(file, most);
  });
}

absl::StatusOr<MarketDefinition> ReadMarket(const std::filesystem::path& path) {
  return ReadDefinition(path, ReadBytes);
}

absl::StatusOr<std::shared_ptr<const MarketDefinition>> LoadDefinition(
    const std::filesystem::path& path) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(path));
  return std::make_shared<const MarketDefinition>(std::move(definition));
}

absl::StatusOr<std::shared_ptr<const Market>> LoadMarket(const std::filesystem::path& path) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(path));
  absl::StatusOr<std::shared_ptr<const Market>> market = Market::Build(std::move(definition));
  PLIMSOLL_TRY(At(Label(path), market.status()));
  return market;
}

}  // namespace plimsoll
