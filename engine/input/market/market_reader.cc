#include "plimsoll/engine/input/market/market_reader.h"

#include <set>

#include "plimsoll/engine/input/market/control_keys.h"
#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/engine/input/market/market_tables.h"
#include "plimsoll/engine/input/market/risk_tables.h"
#include "plimsoll/engine/input/market/shift_keys.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {
namespace {

constexpr size_t kLargestMarketBytes = 8 * kMebibyte;

// The market's fingerprint is stored, so it needs a fixed hash. std::hash may differ between
// builds.
uint64_t Fnv1a(std::string_view bytes) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001B3;
  return hash;
}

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

std::vector<std::string> ReadFolders(const Section& root) {
  constexpr size_t kMostFolders = 16;
  auto folders = root.Get<std::vector<std::string>>("folders").value_or(std::vector<std::string>());
  if (folders.size() <= kMostFolders) return folders;
  root.Fail("folders", fmt::format("are more than {}", kMostFolders));
  return {};
}

absl::Status ParseInto(TomlDocument& document, const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = document.read(path, kLargestMarketBytes);
  PLIMSOLL_TRY(At(document.label, bytes.status()));
  const absl::StatusOr<Text> decoded = Decode(*bytes);
  absl::StatusOr<TomlNode> tree = decoded.ok() ? ParseToml(decoded->utf8) : decoded.status();
  if (!tree.ok()) return BadInput("{}, {}", document.label, MessageOf(tree.status()));
  document.root = *std::move(tree);
  return absl::OkStatus();
}

}  // namespace

MarketReading ReadMarketFiles(const std::filesystem::path& path, const FileReader& source) {
  MarketReading reading;
  size_t total_bytes = 0;
  std::set<std::filesystem::path> counted;
  const auto read = [&](const std::filesystem::path& file,
                        size_t most) -> absl::StatusOr<std::string> {
    if (total_bytes > kLargestBundleBytes)
      return BadInput("the market's files have more than {} MiB in all",
                      kLargestBundleBytes / kMebibyte);
    PLIMSOLL_ASSIGN(std::string bytes, source(file, most));
    if (counted.insert(file).second) total_bytes += bytes.size();
    uint64_t& fingerprint = reading.definition.fingerprint;
    fingerprint = SplitMix64(fingerprint ^ Fnv1a(bytes)).Next();
    return bytes;
  };
  TomlDocument document{Label(path), path.parent_path(), read};
  reading.faults = ParseInto(document, path);
  if (!reading.faults.ok()) return reading;

  const Section root(document, document.root, "");
  document.other_folders = ReadFolders(root);
  MarketDefinition& definition = reading.definition;
  definition.data = ReadMarketTables(root);
  definition.risk = ReadRiskTables(root, definition.data);
  definition.speed = ReadSpeed(root);
  definition.controls = ReadControls(root, definition.data);
  definition.calls = ReadCallSettings(root);
  for (const Section& stress : root.NamedTables("stress"))
    definition.saved_stresses[stress.name()] = ReadStress(stress, definition.data);
  if (document.settings_sound)
    document.faults.Add(At(document.label, BootstrapHistories(definition.data)));
  reading.faults = document.Finish();
  reading.settings_sound = document.settings_sound;
  definition.notes = std::move(document.notes);
  reading.files = std::move(document.readings);
  return reading;
}

absl::StatusOr<MarketDefinition> ReadDefinition(const std::filesystem::path& path,
                                                const FileReader& source) {
  MarketReading reading = ReadMarketFiles(path, source);
  PLIMSOLL_TRY(reading.faults);
  return std::move(reading.definition);
}

}  // namespace plimsoll
