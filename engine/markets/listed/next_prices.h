#pragma once

#include "plimsoll/engine/markets/listed/listed_market.h"

// What becomes of the listed prices and price limits in the next snapshot.
namespace plimsoll {

// A future's limit must keep up with its price: raises each that is below what `min_margin` needs.
void RaiseLimitsToMinMargin(const ListedMarket& running, MarketDefinition& next,
                            std::vector<std::string>& warnings);

// A widening lasts until the clearing. But a future whose price or limit has changed opens afresh,
// since a widening that was made for the old price would count the move twice.
void CarryWidenings(const ListedMarket& running, SessionKind session, MarketData& next);

PriceChanges ListedPriceChanges(const ListedMarket& running, const MarketData& next);

}  // namespace plimsoll
