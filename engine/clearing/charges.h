#pragma once

#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// Adds to a code's clearing what it pays the house: penalties for deliveries that it cannot meet,
// and interest on the balances that have been negative since its clearing of `since`. `code` must
// already have the clearing's other lines.
absl::Status AddCharges(const Market& market, Date since, const Holdings& holdings,
                        RevaluationFact& code, CodeCondition& condition);

}  // namespace plimsoll
