#include "plimsoll/bench/peer/quantlib_garch.h"

#include <ql/models/volatility/garch.hpp>

namespace plimsoll {

VolatilityModel QuantLibGarch(std::span<const double> returns) {
  QuantLib::Garch11 garch(0, 0, 0);
  garch.calibrate(returns.begin(), returns.end());
  return {.variance = VarianceModel::kGarch,
          .omega = garch.omega(),
          .alpha = {garch.alpha()},
          .beta = {garch.beta()}};
}

}  // namespace plimsoll
