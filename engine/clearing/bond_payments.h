#pragma once

#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// Adds to a code's clearing the coupons and redemptions of the bonds among its `balances`, for the
// days after its clearing of `since`. A redemption also takes the bonds away.
void AddBondPayments(const MarketData& market, Date since, const Amounts& balances,
                     RevaluationFact& code);

}  // namespace plimsoll
