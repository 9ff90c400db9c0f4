#include "plimsoll/engine/listed/option_value.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace plimsoll {
namespace {

double NormalBelow(double x) { return 0.5 * std::erfc(-x / std::numbers::sqrt2); }

double NormalDensity(double x) {
  return std::exp(-0.5 * x * x) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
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
  const double d1 = (std::log(price / strike) / deviation) + (deviation / 2);
  return std::max(intrinsic, sign * ((price * NormalBelow(sign * d1)) -
                                     (strike * NormalBelow(sign * (d1 - deviation)))));
}

double SmileVolatility(const Smile& smile, double price, double strike, double years) {
  // A price or a strike that is not positive has no logarithm, and is read far out on its wing.
  constexpr double kWing = 1e6;
  const double ratio = price <= 0 ? kWing : std::clamp(strike / price, 1 / kWing, kWing);
  const double y = (std::log(ratio) / std::sqrt(years)) - smile.s;
  const double skew = smile.e == 0 ? y : std::atan(smile.e * y) / smile.e;
  return smile.a + (smile.b * (1 - std::exp(-smile.c * y * y))) + (smile.d * skew);
}

}  // namespace plimsoll
