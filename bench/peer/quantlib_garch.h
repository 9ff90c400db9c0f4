#pragma once

#include <span>

#include "plimsoll/engine/model/volatility_model.h"

namespace plimsoll {

// QuantLib's Garch11, calibrated in its default way.
VolatilityModel QuantLibGarch(std::span<const double> returns);

}  // namespace plimsoll
