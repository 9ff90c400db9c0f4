#include "plimsoll/engine/input/market/risk_tables.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "plimsoll/engine/input/market/factor_names.h"
#include "plimsoll/engine/input/market/model_keys.h"
#include "plimsoll/engine/input/market/shift_keys.h"

namespace plimsoll {
namespace {

constexpr size_t kMostScenarios = 1'000'000;  // A set may have this many over all its groups.
// This bounds a set's scenarios times its factors, and its scenarios times the days of its horizon.
constexpr size_t kMostFactorValues = 100'000'000;
constexpr size_t kMostNamedScenarios = 10'000;
constexpr size_t kMostLevels = 32;

size_t ReadCount(const Section& table, std::string_view key, int64_t least, int64_t most) {
  table.Require({key});
  return static_cast<size_t>(table.Within(key, least, most).value_or(least));
}

MeasureSettings ReadMeasure(const Section& table, Measure by_default) {
  const MeasureSettings settings{table.Get<Measure>("measure").value_or(by_default),
                                 table.Get<Decimal>("confidence").value_or(Decimal::FromNanos(1))};
  if (settings.measure != Measure::kWorst) table.Require({"confidence"});
  if (settings.confidence <= Decimal() || settings.confidence >= Decimal(1)) {
    table.Fail("confidence", "must lie between 0 and 1, as in 0.99");
  }
  return settings;
}

std::vector<std::vector<FactorId>> ReadGroups(const Section& table, const MarketData& market) {
  using NameLists = std::vector<std::vector<std::string>>;
  const NameLists lists = table.Get<NameLists>("groups").value_or(NameLists());
  struct Claim {
    size_t group;
    ptrdiff_t depth;
  };
  std::vector<Claim> claims(market.factors.size(), {lists.size(), -1});
  std::set<std::pair<FactorId, ptrdiff_t>> named;
  for (size_t group = 0; group < lists.size(); ++group) {
    for (const std::string& name : lists[group]) {
      for (const FactorId f : FactorsNamed(market, name, table, "groups")) {
        if (!named.emplace(f, DepthOf(name)).second) {
          table.Fail("groups", fmt::format("{} is named twice", Quote(name)));
        }
        if (DepthOf(name) > claims[f].depth) claims[f] = {group, DepthOf(name)};
      }
    }
  }
  std::vector<std::vector<FactorId>> groups(lists.size() + 1);
  for (size_t f = 0; f < claims.size(); ++f) {
    groups[claims[f].group].push_back(static_cast<FactorId>(f));
  }
  if (groups.back().empty() && !lists.empty()) groups.pop_back();
  for (size_t group = 0; group < lists.size(); ++group) {
    if (groups[group].empty())
      table.Fail("groups", fmt::format("group {} has no factor", group + 1));
  }
  if (groups.size() > kMostGroups)
    table.Fail("groups", fmt::format("are more than {}", kMostGroups));
  return groups;
}

SimulationSettings ReadSimulation(const Section& table, const MarketData& market) {
  SimulationSettings settings{.scenarios = ReadCount(table, "scenarios", 1, kMostScenarios),
                              .horizon = ReadCount(table, "horizon", 1, 250),
                              .measure = ReadMeasure(table, Measure::kValueAtRisk),
                              .groups = ReadGroups(table, market),
                              .combine = table.Get<Combine>("combine").value_or(Combine::kSum)};
  const size_t total = settings.scenarios * settings.groups.size();
  if (total > kMostScenarios ||
      total * std::max(market.factors.size(), settings.horizon) > kMostFactorValues) {
    table.Fail("scenarios",
               fmt::format("are too many: over all groups at most {}, and at most {} when "
                           "multiplied by the factors or by the horizon",
                           kMostScenarios, kMostFactorValues));
  }
  return settings;
}

HistoricalSettings ReadHistorical(const Section& table, const MarketData& market) {
  HistoricalSettings settings{ReadSimulation(table, market)};
  using Pairs = std::vector<std::vector<Date>>;
  for (const std::vector<Date>& pair : table.Get<Pairs>("stress").value_or(Pairs())) {
    if (pair.size() == 2 && pair[0] <= pair[1]) {
      settings.stress.push_back({pair[0], pair[1]});
    } else {
      table.Fail("stress", "each period must be a pair of dates, the earlier first");
    }
  }
  return settings;
}

FhsSettings ReadFhs(const Section& table, const MarketData& market) {
  FhsSettings settings{ReadSimulation(table, market)};
  settings.window = ReadCount(table, "window", 2, 100'000);
  settings.seed = static_cast<uint64_t>(
      table.Within<int64_t>("seed", 0, std::numeric_limits<int64_t>::max()).value_or(0));
  settings.residuals_until = table.Get<Date>("residuals_until");
  settings.factors = ReadModelKeys(table, market);
  return settings;
}

std::vector<NamedScenario> ReadScenarios(const Section& parent, std::string_view key,
                                         const MarketData& market) {
  std::vector<NamedScenario> scenarios;
  const std::vector<Section> tables = parent.NamedTables(key);
  if (tables.size() > kMostNamedScenarios) {
    parent.Fail(key, fmt::format("has more than {} scenarios", kMostNamedScenarios));
    return scenarios;
  }
  for (const Section& table : tables) scenarios.push_back(ReadScenario(table, market));
  return scenarios;
}

HypotheticalSettings ReadHypothetical(const Section& table, const MarketData& market) {
  HypotheticalSettings settings{ReadMeasure(table, Measure::kWorst),
                                ReadScenarios(table, "scenario", market)};
  if (settings.scenarios.empty()) table.Fail("scenario", "the set needs at least one");
  return settings;
}

std::vector<std::vector<NamedScenario>> ReadEvents(const Section& table, const MarketData& market) {
  std::vector<std::vector<NamedScenario>> terms;
  if (std::vector<NamedScenario> experts = ReadScenarios(table, "expert", market);
      !experts.empty()) {
    terms.push_back(std::move(experts));
  }
  const std::vector<Section> currencies = table.NamedTables("currency");
  if (currencies.size() > kMostEventCurrencies) {
    table.Fail("currency", fmt::format("has more than {} tables", kMostEventCurrencies));
  }
  for (const Section& currency : currencies) {
    for (const FactorId f : FactorsNamed(market, "fx." + currency.name(), currency, "")) {
      std::vector<NamedScenario>& term = terms.emplace_back();
      for (const char* key : {"up", "down"}) {
        if (!currency.Has(key)) continue;
        term.push_back({currency.name() + " " + key, {ReadShift(currency, key, market, f)}});
      }
      if (term.empty()) currency.Fail("", "needs `up`, `down` or both");
    }
  }
  return terms;
}

std::vector<ConcentrationLevel> ReadLevels(const Section& table) {
  std::vector<ConcentrationLevel> levels;
  for (const Section& level : table.ListedTables("levels")) {
    level.Require({"above", "rate"});
    // The calls to Within check the ranges, and the exact values are then read as decimals.
    if (level.Within("above", 0.0, 1e15).has_value() && level.Within("rate", 0.0, 1e6)) {
      levels.push_back({level.Get<Decimal>("above").value_or(Decimal()),
                        level.Get<Decimal>("rate").value_or(Decimal())});
    }
  }
  if (levels.size() > kMostLevels)
    table.Fail("levels", fmt::format("are more than {}", kMostLevels));
  return levels;
}

// Reads the [[concentration]] tables. The name "fx" or "curve" gives its levels to each currency or
// curve on its own, except those that a longer name covers.
std::vector<ConcentrationSettings> ReadConcentrations(const Section& root,
                                                      const MarketData& market) {
  std::map<std::string, std::pair<ptrdiff_t, ConcentrationSettings>> by_name;
  for (const Section& table : root.ListedTables("concentration")) {
    table.Require({"factor", "levels"});
    const std::vector<ConcentrationLevel> levels = ReadLevels(table);
    const std::optional<std::string> name = table.Get<std::string>("factor");
    if (!name) continue;
    std::map<std::string, std::vector<FactorId>> volumes;
    for (const FactorId f : FactorsNamed(market, *name, table, "factor")) {
      const std::string& full = market.factors[f].name;
      if (market.factors[f].kind == FactorKind::kVolatility)
        table.Fail("factor", "only a currency or a curve has a volume");
      const size_t length = DepthOf(*name) > 1 ? full.size() : full.find('.', full.find('.') + 1);
      volumes[full.substr(0, length)].push_back(f);
    }
    for (auto& [volume, factors] : volumes) {
      const auto [entry, added] = by_name.try_emplace(volume, -1, ConcentrationSettings());
      auto& [depth, settings] = entry->second;
      if (depth == DepthOf(*name))
        table.Fail("factor", fmt::format("{} has levels already", volume));
      if (depth >= DepthOf(*name)) continue;
      depth = DepthOf(*name);
      settings = {volume, std::move(factors), levels};
    }
  }
  std::vector<ConcentrationSettings> all;
  all.reserve(by_name.size());
  for (auto& [name, entry] : by_name) all.push_back(std::move(entry.second));
  if (all.size() > kMostConcentrations) {
    root.Fail("concentration", fmt::format("covers more than {} volumes", kMostConcentrations));
  }
  return all;
}

}  // namespace

RiskSettings ReadRiskTables(const Section& root, const MarketData& market) {
  RiskSettings risk;
  if (const auto table = root.Table("historical")) risk.historical = ReadHistorical(*table, market);
  if (const auto table = root.Table("fhs")) risk.fhs = ReadFhs(*table, market);
  if (const auto table = root.Table("hypothetical")) {
    risk.hypothetical = ReadHypothetical(*table, market);
  }
  if (const auto table = root.Table("event")) risk.event_terms = ReadEvents(*table, market);
  risk.event_basis = root.Get<EventBasis>("event_basis").value_or(EventBasis::kChange);
  risk.concentrations = ReadConcentrations(root, market);
  return risk;
}

}  // namespace plimsoll
