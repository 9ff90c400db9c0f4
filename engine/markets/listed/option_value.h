#pragma once

#include "plimsoll/engine/market_data/listed_data.h"

namespace plimsoll {

// An option's undiscounted value, in units of the future's price. `deviation` is the volatility
// times the square root of the years to expiry, and is a fraction under Black's model. The value is
// the intrinsic one if `deviation` is zero, or if Black's model meets a price that is not positive.
double OptionValue(OptionModel model, bool call, double price, double strike, double deviation);

// The smile's volatility at a strike, in the units of ListedOption::volatility. `years` must be
// positive.
double SmileVolatility(const Smile& smile, double price, double strike, double years);

}  // namespace plimsoll
