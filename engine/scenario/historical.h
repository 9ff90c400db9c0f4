#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

struct HistoricalSet {
  // Each scenario's change ended on one of these dates, oldest first.
  std::vector<Date> end_dates;
  // changes[factor][scenario] is the change over the horizon. A factor with no history has none.
  std::vector<std::vector<double>> changes;
  std::vector<std::string> warnings;
};

// Builds the set by historical simulation. It takes the latest overlapping changes over the
// horizon, and also those that end in a stress period.
absl::StatusOr<HistoricalSet> BuildHistorical(const MarketData& market,
                                              const HistoricalSettings& settings);

}  // namespace plimsoll
