#include "plimsoll/engine/input/market/market_check.h"

#include <algorithm>

#include "plimsoll/engine/input/market/market_reader.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {
namespace {

// Gives each factor that has no history a value and a scenario that moves it, so that the rest of
// the market can be built though some files have failed.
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

MarketCheck CheckMarket(const std::filesystem::path& path) {
  MarketReading reading = ReadMarketFiles(path, ReadBytes);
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

}  // namespace plimsoll
