#include "plimsoll/engine/input/market/market_bundle.h"

#include "plimsoll/engine/input/market/market_reader.h"

namespace plimsoll {

absl::StatusOr<MarketBundle> PackMarket(const std::filesystem::path& path) {
  MarketBundle bundle{Label(path)};
  PLIMSOLL_TRY(ReadDefinition(path, [&](const std::filesystem::path& file, size_t most) {
                 absl::StatusOr<std::string> bytes = ReadBytes(file, most);
                 if (bytes.ok()) bundle.files[Label(file)] = *bytes;
                 return bytes;
               }).status());
  return bundle;
}

absl::StatusOr<MarketDefinition> UnpackMarket(const MarketBundle& bundle) {
  return ReadDefinition(
      bundle.main,
      [&](const std::filesystem::path& file, size_t most) -> absl::StatusOr<std::string> {
        const auto found = bundle.files.find(Label(file));
        if (found == bundle.files.end()) return NoSuchFile("was not sent with the market");
        if (found->second.size() > most) return BadInput("is larger than {} MiB", most / kMebibyte);
        return found->second;
      });
}

}  // namespace plimsoll
