#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/listed/net_position.h"
#include "plimsoll/engine/markets/listed/scenario_grid.h"

namespace plimsoll {

using NetPositions = std::map<std::string, NetPosition>;  // by instrument

struct SettledSection {
  struct Payment {
    std::string instrument;
    Payout kind;
    Decimal amount;  // to the section, in the base currency
  };

  std::vector<Payment> payments;
  NetPositions carried;
};

// Settles a section's positions at the prices of `next`, and ends those that it has settled for
// good. A position in an instrument that only `last` lists is an error, unless it has been closed.
absl::StatusOr<SettledSection> SettleSection(const NetPositions& positions,
                                             const ScenarioGrid& last, const ScenarioGrid& next);

}  // namespace plimsoll
