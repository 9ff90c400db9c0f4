#include "plimsoll/engine/input/market_file.h"

#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/engine/input/market/market_check.h"
#include "plimsoll/engine/input/market/market_tables.h"
#include "plimsoll/engine/input/market/risk_tables.h"
#include "plimsoll/engine/input/market/shift_keys.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/engine/markets/market.h"
#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {
namespace {

constexpr size_t kLargestMarketBytes = 8 * kMebibyte;

// A fingerprint is stored, so it cannot rest on std::hash.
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

Controls ReadControls(const Section& root, const MarketData& market) {
  Controls controls;
  const std::optional<Section> table = root.Table("controls");
  if (!table) return controls;
  if (const std::optional<Section> moves = table->Table("largest_move"))
    controls.largest_moves = ReadLargestMoves(*moves, market);
  if (const auto days = table->Within<int64_t>("longest_step_days", 1, 36'600))
    controls.longest_step_days = static_cast<int>(*days);
  return controls;
}

// A market file as far as it could be read. The definition is whole only if there is no fault.
struct Reading {
  MarketDefinition definition;
  absl::Status faults;
  bool settings_sound = false;
  std::vector<FileReading> files;
};

absl::Status ParseInto(TomlDocument& document, const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = document.read(path, kLargestMarketBytes);
  PLIMSOLL_TRY(At(document.label, bytes.status()));
  const absl::StatusOr<Text> decoded = Decode(*bytes);
  absl::StatusOr<TomlNode> tree = decoded.ok() ? ParseToml(decoded->utf8) : decoded.status();
  if (!tree.ok()) return BadInput("{}, {}", document.label, MessageOf(tree.status()));
  document.root = *std::move(tree);
  return absl::OkStatus();
}

Reading Read(const std::filesystem::path& path, const FileReader& source) {
  Reading reading;
  size_t total_bytes = 0;
  const auto read = [&](const std::filesystem::path& file,
                        size_t most) -> absl::StatusOr<std::string> {
    if (total_bytes > kLargestBundleBytes)
      return BadInput("the market's files have more than {} MiB in all",
                      kLargestBundleBytes / kMebibyte);
    PLIMSOLL_ASSIGN(std::string bytes, source(file, most));
    total_bytes += bytes.size();
    uint64_t& fingerprint = reading.definition.fingerprint;
    fingerprint = SplitMix64(fingerprint ^ Fnv1a(bytes)).Next();
    return bytes;
  };
  TomlDocument document{Label(path), path.parent_path(), read};
  reading.faults = ParseInto(document, path);
  if (!reading.faults.ok()) return reading;

  const Section root(document, document.root, "");
  MarketDefinition& definition = reading.definition;
  definition.data = ReadMarketTables(root);
  definition.risk = ReadRiskTables(root, definition.data);
  definition.speed = ReadSpeed(root);
  definition.controls = ReadControls(root, definition.data);
  if (document.settings_sound)
    document.faults.Add(At(document.label, BootstrapHistories(definition.data)));
  reading.faults = document.Finish();
  reading.settings_sound = document.settings_sound;
  definition.notes = std::move(document.notes);
  reading.files = std::move(document.readings);
  return reading;
}

absl::StatusOr<MarketDefinition> ReadWhole(const std::filesystem::path& path,
                                           const FileReader& source) {
  Reading reading = Read(path, source);
  PLIMSOLL_TRY(reading.faults);
  return std::move(reading.definition);
}

// Lets the rest of a market be built when a factor's file has failed.
void StandInForUnread(MarketDefinition& definition) {
  std::vector<NamedScenario> moves = {{"stand-in"}};
  for (size_t f = 0; f < definition.data.factors.size(); ++f) {
    Factor& factor = definition.data.factors[f];
    // A curve of quotes that has lost one of them is left with empty histories.
    if (factor.history && !factor.history->observations().empty()) continue;
    factor.history.reset();
    if (!factor.value) factor.value = 0.01;
    moves.front().shifts.push_back({static_cast<FactorId>(f), Change::kRelative, 0.01});
  }
  definition.risk.event_terms = {moves};
  for (Curve& curve : definition.data.curves) {
    for (Pillar& pillar : curve.pillars) {
      if (pillar.quote && !pillar.quote->series.history && !pillar.quote->series.value)
        pillar.quote->series.value = 0.01;
    }
  }
  // Without the observation dates these sets could only say that `dates` has no history.
  const auto gives_dates = [&](const Factor& factor) {
    return factor.history && Covers(definition.data.dates, factor.name);
  };
  if (std::ranges::none_of(definition.data.factors, gives_dates)) {
    definition.risk.historical.reset();
    definition.risk.fhs.reset();
  }
}

}  // namespace

absl::StatusOr<MarketDefinition> ParseMarket(std::string_view text,
                                             const std::filesystem::path& path) {
  return ReadWhole(path, [&](const std::filesystem::path& file, size_t most) {
    return file == path ? std::string(text) : ReadBytes(file, most);
  });
}

absl::StatusOr<MarketDefinition> ReadMarket(const std::filesystem::path& path) {
  return ReadWhole(path, ReadBytes);
}

absl::StatusOr<std::shared_ptr<const MarketDefinition>> LoadDefinition(
    const std::filesystem::path& path) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(path));
  return std::make_shared<const MarketDefinition>(std::move(definition));
}

absl::StatusOr<MarketBundle> PackMarket(const std::filesystem::path& path) {
  MarketBundle bundle{Label(path)};
  PLIMSOLL_TRY(ReadWhole(path, [&](const std::filesystem::path& file, size_t most) {
                 absl::StatusOr<std::string> bytes = ReadBytes(file, most);
                 if (bytes.ok()) bundle.files[Label(file)] = *bytes;
                 return bytes;
               }).status());
  return bundle;
}

absl::StatusOr<MarketDefinition> UnpackMarket(const MarketBundle& bundle) {
  return ReadWhole(
      bundle.main,
      [&](const std::filesystem::path& file, size_t most) -> absl::StatusOr<std::string> {
        const auto found = bundle.files.find(Label(file));
        if (found == bundle.files.end()) return BadInput("was not sent with the market");
        if (found->second.size() > most) return BadInput("is larger than {} MiB", most / kMebibyte);
        return found->second;
      });
}

MarketCheck CheckMarket(const std::filesystem::path& path) {
  Reading reading = Read(path, ReadBytes);
  MarketCheck check{std::move(reading.files), {}, reading.faults};
  if (!reading.settings_sound) return check;
  if (!reading.faults.ok()) StandInForUnread(reading.definition);
  reading.definition.speed = {};
  const absl::StatusOr<std::shared_ptr<const Market>> market =
      Market::Build(std::move(reading.definition));
  if (market.ok() && reading.faults.ok()) check.warnings = (*market)->scenarios().warnings;
  Faults faults;
  faults.Add(reading.faults);
  faults.Add(At(Label(path), market.status()));
  check.faults = faults.ToStatus();
  return check;
}

absl::StatusOr<std::shared_ptr<const Market>> LoadMarket(const std::filesystem::path& path) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReadMarket(path));
  absl::StatusOr<std::shared_ptr<const Market>> market = Market::Build(std::move(definition));
  PLIMSOLL_TRY(At(Label(path), market.status()));
  return market;
}

}  // namespace plimsoll
