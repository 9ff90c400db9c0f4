#pragma once

#include "plimsoll/engine/market_data/live_values.h"
#include "plimsoll/engine/markets/common/price_changes.h"

// What a change of market does to the bonds.
namespace plimsoll {

class OtcMarket;

// Gives each bond of `next` the spread that it has in `running`, unless its files have a new price
// for it. If they change only its terms or its curve, it keeps its running price instead, which is
// added to `live`. `next` must be as its files give it, and `live` is what was set on top of the
// running market's.
//
// A bond that has matured is marked as redeemed. It is kept for a time even if the files drop it,
// since its holders must still be paid.
void CarryBondsOver(const OtcMarket& running, LiveValues& live, MarketData& next);

// Lists the new prices that `next` gives, and warns of bonds whose terms it changes. It refuses new
// terms that would change what a holder has deposited, or pay a coupon twice or never.
PriceChanges BondChanges(const OtcMarket& running, const MarketData& next);

}  // namespace plimsoll
