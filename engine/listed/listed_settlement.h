#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/listed/net_position.h"
#include "plimsoll/engine/listed/scenario_grid.h"
#include "plimsoll/engine/pricing/payout.h"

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

// Settles a section's positions at the prices of `next`, and ends those that expire by `as_of`. An
// instrument that `next` no longer lists is taken from `last`, which is an error if it lives on.
absl::StatusOr<SettledSection> SettleSection(const NetPositions& positions,
                                             const ScenarioGrid& last, const ScenarioGrid& next,
                                             Date as_of);

}  // namespace plimsoll
