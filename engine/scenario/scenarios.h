#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/scenario/fhs.h"
#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Every state of the market that a position is valued in.
struct Scenarios {
  Layout layout;
  std::vector<std::vector<double>> levels;  // by factor, then by place in the layout; as quoted
  std::vector<Date> historical_dates;       // of one group's scenarios
  std::vector<std::optional<FactorForecast>> forecasts;  // by factor; empty without an FHS set
  std::vector<std::string> warnings;
};

// `extra` scenarios are valued like the others, from layout.extra_begin on, and are in no measure.
absl::StatusOr<Scenarios> BuildScenarios(const MarketDefinition& definition,
                                         std::span<const NamedScenario> extra = {});

}  // namespace plimsoll
