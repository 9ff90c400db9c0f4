#include "plimsoll/engine/input/shift_keys.h"

#include <algorithm>
#include <map>

#include "plimsoll/engine/input/factor_names.h"
#include "plimsoll/engine/input/text_file.h"

namespace plimsoll {
namespace {

struct ShiftKey {
  std::string name;
  Section table;
  std::string key;
};

// Without its quotes, fx.USD = "+8%" is a table in a table. It means the same.
void Flatten(const Section& table, const std::string& prefix, std::vector<ShiftKey>& out) {
  for (const std::string& key : table.Keys()) {
    if (const std::optional<Section> inner = table.IsTable(key) ? table.Table(key) : std::nullopt) {
      Flatten(*inner, prefix + key + ".", out);
    } else {
      out.push_back({prefix + key, table, key});
    }
  }
}

}  // namespace

Shift ReadShift(const Section& table, std::string_view key, const MarketData& market,
                FactorId factor) {
  Shift shift{factor, ShiftKindOf(market.factors[factor])};
  if (const std::optional<std::string> given = table.Get<std::string>(key)) {
    const absl::StatusOr<double> size = ParseShiftSize(Trim(*given), shift.kind);
    if (table.Check(key, size.status())) shift.size = *size;
  }
  return shift;
}

NamedScenario ReadScenario(const Section& table, const MarketData& market) {
  std::vector<ShiftKey> keys;
  Flatten(table, "", keys);
  if (keys.empty()) table.Fail("", "shifts nothing");
  std::ranges::stable_sort(keys, {}, [](const ShiftKey& entry) { return DepthOf(entry.name); });
  std::map<FactorId, const ShiftKey*> winners;
  for (const ShiftKey& entry : keys) {
    for (const FactorId f : FactorsNamed(market, entry.name, entry.table, entry.key)) {
      const ShiftKey*& winner = winners[f];
      if (winner != nullptr && DepthOf(winner->name) == DepthOf(entry.name)) {
        entry.table.Fail(entry.key, fmt::format("shifts {} a second time", market.factors[f].name));
      }
      winner = &entry;
    }
  }
  NamedScenario scenario{table.name()};
  for (const auto& [factor, entry] : winners) {
    scenario.shifts.push_back(ReadShift(entry->table, entry->key, market, factor));
  }
  return scenario;
}

}  // namespace plimsoll
