#pragma once

#include "plimsoll/engine/ledger/ledger.h"

namespace plimsoll {

// Adds to a code's clearing what it pays the house: interest on the balances that have been
// negative since the session of `since`, and penalties for deliveries that it cannot meet. `code`
// must have the session's other lines, which moved the `delivered` amounts.
absl::Status AddCharges(const MarketData& market, Date since, const Holdings& holdings,
                        const Amounts& delivered, RevaluationFact& code, CodeCondition& condition);

}  // namespace plimsoll
