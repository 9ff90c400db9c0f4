#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/markets/common/net_position.h"
#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/listed/scenario_grid.h"

namespace plimsoll {

struct SettledSection {
  struct Payment {
    std::string instrument;
    Payout kind;
    Decimal amount;  // In the base currency, and positive if the section receives it.
  };

  std::vector<Payment> payments;
  NetPositions carried;
};

// Marks a section's positions to the prices of `next`, exercises the options that expire in the
// money, and ends what has expired. An open position in an instrument that `last` lists and `next`
// does not is an error.
absl::StatusOr<SettledSection> SettleSection(const NetPositions& positions,
                                             const ScenarioGrid& last, const ScenarioGrid& next);

// Brings a change to what past clearings have netted up to the last of them. `change` is in
// `instrument`, at the prices of its trades. `carried` has the section's positions as that
// clearing left them, and the result has those that change.
absl::StatusOr<SettledSection> SettleLateChange(const std::string& instrument,
                                                const NetPosition& change,
                                                const NetPositions& carried,
                                                const ScenarioGrid& grid);

}  // namespace plimsoll
