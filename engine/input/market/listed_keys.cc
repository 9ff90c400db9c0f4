#include "plimsoll/engine/input/market/listed_keys.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/input/market/format_keys.h"
#include "plimsoll/engine/input/market/listed_files.h"
#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {
namespace {

void ReadAxes(const Section& table, ListedData& listed) {
  listed.price_points =
      static_cast<size_t>(table.Within<int64_t>("price_points", 2, 1'001).value_or(2));
  std::vector<double>& multipliers = listed.volatility_multipliers;
  multipliers = table.Get<std::vector<double>>("volatility_multipliers").value_or(std::vector{1.0});
  const auto sound = [](double multiplier) { return multiplier >= 0 && multiplier <= 100; };
  if (multipliers.empty() || !std::ranges::all_of(multipliers, sound)) {
    table.Fail("volatility_multipliers", "must be one or more numbers from 0 to 100");
  } else if (listed.price_points * multipliers.size() > kMostGridScenarios) {
    table.Fail("", fmt::format("has {} scenarios, and may have at most {}",
                               listed.price_points * multipliers.size(), kMostGridScenarios));
  }
}

absl::StatusOr<std::vector<uint32_t>> ReadSpread(const std::vector<std::string>& names,
                                                 const std::vector<Future>& futures,
                                                 std::set<std::string>& taken) {
  if (names.size() < 2) return BadInput("a spread needs two futures or more");
  std::vector<uint32_t> spread;
  const Future* named_underlying = nullptr;
  for (const std::string& name : names) {
    const auto future = std::ranges::find(futures, name, &Future::name);
    if (future == futures.end()) return NoSuchName(futures, name, "future");
    if (!taken.insert(name).second) return BadInput("{} is named twice", Quote(name));
    spread.push_back(static_cast<uint32_t>(future - futures.begin()));
    if (future->underlying.empty()) continue;
    if (named_underlying != nullptr && named_underlying->underlying != future->underlying) {
      return BadInput("{} is on {} and {} on {}, but a spread has one underlying",
                      Quote(named_underlying->name), Quote(named_underlying->underlying),
                      Quote(name), Quote(future->underlying));
    }
    named_underlying = &*future;
  }
  return spread;
}

}  // namespace

ListedData ReadListedData(const Section& table) {
  table.Require({"price_points", "futures"});
  ListedData listed;
  ReadAxes(table, listed);
  // The call to Within checks the range, and the exact value is then read as a decimal.
  if (table.Within("short_option_minimum", 0.0, 100.0))
    listed.short_option_minimum = table.Get<Decimal>("short_option_minimum").value_or(Decimal());
  const auto futures = table.Get<std::string>("futures");
  const auto options = table.Get<std::string>("options");
  const auto spreads = table.Get<std::vector<std::vector<std::string>>>("spreads");
  const TableFormat format = ReadTableFormat(table);
  TomlDocument& document = table.document();
  if (!futures || !table.CheckFile("futures", ReadFutures({document, *futures, format}, listed)))
    return {};
  if (options && !table.CheckFile("options", ReadOptions({document, *options, format}, listed)))
    return {};
  std::set<std::string> taken;
  for (const auto& names : spreads.value_or(std::vector<std::vector<std::string>>())) {
    absl::StatusOr<std::vector<uint32_t>> spread = ReadSpread(names, listed.futures, taken);
    if (table.Check("spreads", spread.status())) listed.spreads.push_back(*std::move(spread));
  }
  return listed;
}

}  // namespace plimsoll
