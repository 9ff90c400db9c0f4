#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

struct HistoricalSet {
  std::vector<Date> end_dates;               // of each scenario's change, oldest first
  std::vector<std::vector<double>> changes;  // by factor; empty for one that stands still
  std::vector<std::string> warnings;
};

absl::StatusOr<HistoricalSet> BuildHistorical(const MarketData& market,
                                              const HistoricalSettings& settings);

}  // namespace plimsoll
