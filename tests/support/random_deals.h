#pragma once

#include "plimsoll/bench/support/dice.h"
#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

// A deal of any product on the sample market: standard or of odd dates, at par or off it. Only a
// `seasoned` one may have started.
Deal RandomDeal(Dice& dice, bool seasoned);
// On the sample market too, and mostly within its limits and corridors.
Deal RandomListedDeal(Dice& dice);
Deal RandomCommodityDeal(Dice& dice);

}  // namespace plimsoll
