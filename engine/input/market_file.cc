#include "plimsoll/engine/input/market_file.h"

#include "plimsoll/engine/input/market_tables.h"
#include "plimsoll/engine/input/risk_tables.h"
#include "plimsoll/engine/input/text_file.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {
namespace {

constexpr size_t kLargestMarketBytes = 8 * kMebibyte;

SpeedSettings ReadSpeed(const Section& root) {
  SpeedSettings speed{{{Tenor::Months(6), Tenor::Years(1), Tenor::Years(2), Tenor::Years(3),
                        Tenor::Years(4), Tenor::Years(5), Tenor::Years(7), Tenor::Years(10)},
                       {Tenor::Days(7), Tenor::Days(14), Tenor::Months(1), Tenor::Months(2),
                        Tenor::Months(3), Tenor::Months(6), Tenor::Months(9), Tenor::Years(1)}},
                      256 * kMebibyte};
  if (const std::optional<Section> table = root.Table("speed")) {
    StandardTenors& tenors = speed.standard;
    tenors.swaps = table->Get<std::vector<Tenor>>("swap_tenors").value_or(tenors.swaps);
    tenors.forwards = table->Get<std::vector<Tenor>>("forward_tenors").value_or(tenors.forwards);
    if (tenors.swaps.size() + tenors.forwards.size() > 200) table->Fail("", "has over 200 tenors");
    if (const auto size = table->Within<int64_t>("cache_mebibytes", 0, 16'384)) {
      speed.cache_bytes = static_cast<size_t>(*size) * kMebibyte;
    }
  }
  return speed;
}

}  // namespace

absl::StatusOr<MarketDefinition> ParseMarket(std::string_view text,
                                             const std::filesystem::path& path) {
  TomlDocument document{Label(path)};
  const absl::StatusOr<Text> decoded = Decode(text);
  absl::StatusOr<TomlNode> tree = decoded.ok() ? ParseToml(decoded->utf8) : decoded.status();
  if (!tree.ok()) return BadInput("{}, {}", document.label, MessageOf(tree.status()));
  document.root = *std::move(tree);

  const Section root(document, document.root, "");
  MarketDefinition definition{ReadMarketTables(root, path.parent_path())};
  definition.risk = ReadRiskTables(root, definition.data);
  definition.speed = ReadSpeed(root);
  PLIMSOLL_TRY(document.Finish());
  return definition;
}

absl::StatusOr<MarketDefinition> ReadMarket(const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = ReadBytes(path, kLargestMarketBytes);
  PLIMSOLL_TRY(At(Label(path), bytes.status()));
  return ParseMarket(*bytes, path);
}

absl::StatusOr<std::shared_ptr<const Market>> LoadMarket(const std::filesystem::path& path) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(path));
  absl::StatusOr<std::shared_ptr<const Market>> market = Market::Build(std::move(definition));
  PLIMSOLL_TRY(At(Label(path), market.status()));
  return market;
}

}  // namespace plimsoll
