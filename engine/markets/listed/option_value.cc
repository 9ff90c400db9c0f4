#include "plimsoll/engine/markets/listed/option_value.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {
namespace {

double NormalBelow(double x) { return 0.5 * portable::Erfc(-x * (std::numbers::sqrt2 / 2)); }

double NormalDensity(double x) {
  return portable::Exp(-0.5 * x * x) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

}  // namespace

double OptionValue(OptionModel model, bool call, double price, double strike, double deviation) {
  const double sign = call ? 1 : -1;
  const double gain = sign * (price - strike);
  const double intrinsic = std::max(0.0, gain);
  if (deviation <= 0) return intrinsic;
  if (model == OptionModel::kBachelier) {
    const double distance = gain / deviation;
    return std::max(intrinsic,
                    (gain * NormalBelow(distance)) + (deviation * NormalDensity(distance)));
  }
  if (price <= 0 || strike <= 0) return intrinsic;
  const double d1 = (portable::Log(price / strike) / deviation) + (deviation / 2);
  return std::max(intrinsic, sign * ((price * NormalBelow(sign * d1)) -
                                     (strike * NormalBelow(sign * (d1 - deviation)))));
}

double SmileVolatility(const Smile& smile, double price, double strike, double years) {
  // A price or a strike that is not positive has no logarithm, and is read far out on its wing.
  constexpr double kWing = 1e6;
  const double ratio = price <= 0 ? kWing : std::clamp(strike / price, 1 / kWing, kWing);
  const double y = (portable::Log(ratio) / std::sqrt(years)) - smile.s;
  const double skew = smile.e == 0 ? y : portable::Atan(smile.e * y) / smile.e;
  return smile.a + (smile.b * (1 - portable::Exp(-smile.c * y * y))) + (smile.d * skew);
}

}  // namespace plimsoll
