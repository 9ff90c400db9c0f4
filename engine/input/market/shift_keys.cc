#include "plimsoll/engine/input/market/shift_keys.h"

#include <algorithm>
#include <map>

#include "plimsoll/engine/input/market/factor_names.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/markets/common/stress_shifts.h"

namespace plimsoll {
namespace {

struct ShiftKey {
  std::string name;
  Section table;
  std::string key;
};

// Lists a table's keys by their dotted names. Without quotes around its key, fx.USD = "+8%" is a
// table inside a table, and must mean the same.
void Flatten(const Section& table, const std::string& prefix, std::vector<ShiftKey>& out) {
  for (const std::string& key : table.Keys()) {
    if (const std::optional<Section> inner = table.IsTable(key) ? table.Table(key) : std::nullopt) {
      Flatten(*inner, prefix + key + ".", out);
    } else {
      out.push_back({prefix + key, table, key});
    }
  }
}

// Returns the keys with the most general names first, so that more specific ones override them.
std::vector<ShiftKey> KeysByDepth(const Section& table) {
  std::vector<ShiftKey> keys;
  Flatten(table, "", keys);
  std::ranges::stable_sort(keys, {}, [](const ShiftKey& entry) { return DepthOf(entry.name); });
  return keys;
}

// Returns every price that `largest_move` can bound. Each is a Factor with only a name and a kind.
std::vector<Factor> BoundedPrices(const MarketData& market) {
  std::vector<Factor> prices;
  prices.reserve(market.factors.size());
  for (const Factor& factor : market.factors) prices.push_back({factor.name, factor.kind});
  for (const RateIndex& index : market.indices)
    prices.push_back({LiveKey(kIndexPrefix, index.name), FactorKind::kRate});
  for (const Future& future : market.listed.futures)
    prices.push_back({LiveKey(kListedPrefix, future.name)});
  for (const Commodity& commodity : market.commodities)
    prices.push_back({LiveKey(kCommodityPrefix, commodity.name)});
  for (const Bond& bond : market.bonds) prices.push_back({LiveKey(kBondPrefix, bond.name)});
  return prices;
}

absl::StatusOr<double> ParseMoveSize(std::string_view text, Change kind) {
  if (!text.starts_with('-')) return ParseShiftSize(text, kind);
  return BadInput("{} must have no sign, since it bounds a move either way", Quote(text));
}

// Checks a stress's shift of instruments' prices. Gives nothing for a shift of a risk factor.
std::optional<absl::Status> CheckPriceShift(const MarketData& market, const std::string& name,
                                            std::string_view text) {
  const auto check = [&](const auto& entries, std::string_view noun) {
    std::vector<double> shifts(entries.size());
    return ReadRelativeShift(entries, noun, SubjectOfShift(name), text, shifts);
  };
  const std::string_view kind = KindOfShift(name);
  if (name.ends_with('.')) return BadInput("has no name after its dot");
  if (kind == "listed" || kind == "listed_vol") return check(market.listed.futures, "future");
  if (kind == "commodity") return check(market.commodities, "commodity");
  if (kind == "bond") return check(market.bonds, "bond");
  return std::nullopt;
}

NamedScenario ReadFactorShifts(const std::string& name, const std::vector<ShiftKey>& keys,
                               const MarketData& market) {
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
  NamedScenario scenario{name};
  for (const auto& [factor, entry] : winners) {
    scenario.shifts.push_back(ReadShift(entry->table, entry->key, market, factor));
  }
  return scenario;
}

}  // namespace

std::map<std::string, double> ReadLargestMoves(const Section& table, const MarketData& market) {
  const std::vector<Factor> prices = BoundedPrices(market);
  std::map<std::string, double> sizes;
  for (const ShiftKey& entry : KeysByDepth(table)) {
    const std::optional<std::string> text = entry.table.Get<std::string>(entry.key);
    if (!text) continue;
    // A whole kind of price may be named even if the market has none of that kind now.
    bool named =
        std::ranges::count(std::array{"fx", "curve", "vol", "index", "listed", "commodity", "bond"},
                           entry.name) > 0;
    const std::string name = RespellFactorName(market, entry.name);
    if (entry.name == Controls::kEveryFuture) {
      const absl::StatusOr<double> size = ParseMoveSize(Trim(*text), Change::kRelative);
      if (!entry.table.Check(entry.key, size.status())) continue;
      sizes[entry.name] = *size;
    }
    for (const Factor& price : prices) {
      // An instrument's name may contain a dot, so "listed.A" must not cover "listed.A.B".
      const bool covered =
          entry.name.starts_with(kListedPrefix) || entry.name.starts_with(kBondPrefix)
              ? entry.name == price.name
              : Covers(name, price.name);
      if (!covered) continue;
      named = true;
      const absl::StatusOr<double> size = ParseMoveSize(Trim(*text), ShiftChangeOf(price));
      if (!entry.table.Check(entry.key, size.status())) break;
      sizes[price.name] = *size;
    }
    if (!named) entry.table.Check(entry.key, NoSuchName(prices, entry.name, "price"));
  }
  return sizes;
}

Shift ReadShift(const Section& table, std::string_view key, const MarketData& market,
                FactorId factor) {
  Shift shift{factor, ShiftChangeOf(market.factors[factor])};
  if (const std::optional<std::string> given = table.Get<std::string>(key)) {
    const absl::StatusOr<double> size = ParseShiftSize(Trim(*given), shift.kind);
    if (table.Check(key, size.status())) shift.size = *size;
  }
  return shift;
}

NamedScenario ReadScenario(const Section& table, const MarketData& market) {
  const std::vector<ShiftKey> keys = KeysByDepth(table);
  if (keys.empty()) table.Fail("", "shifts nothing");
  return ReadFactorShifts(table.name(), keys, market);
}

ShiftTexts ReadStress(const Section& table, const MarketData& market) {
  const std::vector<ShiftKey> keys = KeysByDepth(table);
  if (keys.empty()) table.Fail("", "shifts nothing");
  ShiftTexts shifts;
  std::vector<ShiftKey> of_factors;
  for (const ShiftKey& entry : keys) {
    const std::optional<std::string> text = entry.table.Get<std::string>(entry.key);
    if (!text) continue;
    if (!shifts.emplace(entry.name, *text).second) entry.table.Fail(entry.key, "is given twice");
    if (const std::optional<absl::Status> of_price =
            CheckPriceShift(market, entry.name, Trim(*text))) {
      entry.table.Check(entry.key, *of_price);
    } else {
      of_factors.push_back(entry);
    }
  }
  ReadFactorShifts(table.name(), of_factors, market);  // This is only for the faults that it finds.
  return shifts;
}

}  // namespace plimsoll
