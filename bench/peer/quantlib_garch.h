#pragma once

#include <span>

#include "plimsoll/engine/model/volatility_model.h"

namespace plimsoll {

// Fits QuantLib's Garch11 to the returns, with its default calibration.
VolatilityModel QuantLibGarch(std::span<const double> returns);

}  // namespace plimsoll
