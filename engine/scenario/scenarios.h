#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/fhs.h"
#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// A run of scenarios in the layout: one group of a simulated set, or some named ones.
struct ScenarioBlock {
  SetKind set;
  size_t group;
  size_t begin;
  size_t count;
  std::vector<FactorId> factors;   // of a simulated set's group
  std::vector<std::string> names;  // of named scenarios
};

// Every state of the market that a position is valued in.
struct Scenarios {
  // A scenario's name, the date that its change ended on, or else its number.
  std::string NameIn(const ScenarioBlock& block, size_t index) const;

  std::vector<ScenarioBlock> blocks;
  Layout layout;
  std::vector<std::vector<double>> levels;  // by factor, then by place in the layout; as quoted
  std::vector<Date> historical_dates;       // of one group's scenarios
  std::vector<std::optional<FactorForecast>> forecasts;  // by factor; empty without an FHS set
  std::vector<std::string> warnings;
};

// `extra` scenarios are valued like the others, from layout.extra_begin on, and are in no measure.
absl::StatusOr<Scenarios> BuildScenarios(const MarketDefinition& definition,
                                         std::span<const NamedScenario> extra = {});

// One shifted state at place 0, from today's of `built`, and no set.
Scenarios BuildShifted(const MarketData& market, const Scenarios& built,
                       std::span<const Shift> shifts);

}  // namespace plimsoll
