#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/fhs.h"
#include "plimsoll/engine/scenario/historical.h"
#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/scenario/settings.h"

// The scenario folder turns market data and risk settings into scenarios. A scenario is one
// possible state of the market, with a level for every risk factor. docs/method.md explains the
// sets.
//
// settings.h has what the market file asks for. historical.h and fhs.h work out the factors'
// changes in the two simulated sets. BuildScenarios applies those changes, and the named shifts, to
// today's values. layout.h says where each scenario then lies in a risk vector, and sketch.h does
// the same for the rough vectors of the pruned check.
namespace plimsoll {

// A block is a run of scenarios with one origin, for reports: one group of a simulated set, the
// hypothetical set, or one term of the event add-on.
struct ScenarioBlock {
  SetKind set;
  size_t group;  // It numbers the blocks of one set, from 0.
  size_t begin;  // This is the place of its first scenario in the layout.
  size_t count;
  std::vector<FactorId> factors;   // In a simulated set, only these factors move.
  std::vector<std::string> names;  // In any other set, each scenario has a name.
};

// The factors' changes in the two simulated sets. They follow from the histories and the settings,
// and not from today's values.
struct SimulatedSets {
  std::optional<HistoricalSet> historical;
  std::optional<FhsSet> fhs;
};

// Scenarios holds every state of the market in which positions are valued.
struct Scenarios {
  // Returns what reports call a block's scenario: its name, the date on which its historical change
  // ended, or its number from 1. `index` counts from the block's start.
  std::string NameIn(const ScenarioBlock& block, size_t index) const;
  // Returns each factor's value today, indexed by FactorId.
  std::vector<double> TodaysLevels() const;

  std::vector<ScenarioBlock> blocks;
  Layout layout;
  // levels[factor][place] is the factor's value at that place of the layout. A rate is in its
  // curve's own compounding.
  std::vector<std::vector<double>> levels;
  // Each historical scenario's change ended on one of these dates. Every group has the same ones.
  std::vector<Date> historical_dates;
  // These are indexed by FactorId. The list is empty if there is no FHS set.
  std::vector<std::optional<FactorForecast>> forecasts;
  std::vector<std::string> warnings;
  std::shared_ptr<const SimulatedSets> simulated;
};

// Builds every set that the definition asks for. `extra` scenarios are placed from
// layout.extra_begin on. They are valued like the others, but count in no measure. `simulated`
// may come from a definition that differs only in today's values, and then nothing is fitted.
absl::StatusOr<Scenarios> BuildScenarios(const MarketDefinition& definition,
                                         std::span<const NamedScenario> extra = {},
                                         std::shared_ptr<const SimulatedSets> simulated = nullptr);

// Builds a single scenario, for a stress test. Place 0 has today's values of `built` with `shifts`
// applied, and there are no sets.
Scenarios BuildShifted(const MarketData& market, const Scenarios& built,
                       std::span<const Shift> shifts);

}  // namespace plimsoll
