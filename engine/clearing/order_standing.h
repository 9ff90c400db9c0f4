#pragma once

#include "plimsoll/engine/clearing/revaluation_faults.h"
#include "plimsoll/engine/limit/tradable.h"

namespace plimsoll {

// Whether an open order, priced in a new market, stays open. Its price may have left the limits or
// the corridor, but its instrument must live, and none of its flows may have been passed by.
inline bool CanStand(const MarketData& market, const HeldDeal& order, const Tradable& priced,
                     Occasion occasion) {
  if (occasion == Occasion::kRestore) return true;
  const Bar bar = priced.BarAt(market, *order.deal, order.resolved.level);
  if (bar == Bar::kPastFlow || bar == Bar::kExpired) return false;
  return occasion != Occasion::kClearing || priced.flow_dates().first_owed != market.as_of;
}

}  // namespace plimsoll
