#pragma once

#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// Undiscounted, in units of the future's price. `deviation` is the volatility times the root of the
// time, as a fraction under Black. With none, or outside Black's prices, it is the intrinsic value.
double OptionValue(OptionModel model, bool call, double price, double strike, double deviation);

// In the units of an option's own `volatility`. `years` must be positive.
double SmileVolatility(const Smile& smile, double price, double strike, double years);

}  // namespace plimsoll
