#include "plimsoll/engine/core/portable_math.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

#include "plimsoll/engine/core/math_tables.h"

namespace plimsoll::portable {
namespace {

using Limits = std::numeric_limits<double>;

constexpr unsigned kFractionBits = 52;
constexpr uint64_t kBitsOfOne = std::bit_cast<uint64_t>(1.0);

uint64_t BitsOf(double x) { return std::bit_cast<uint64_t>(x); }
double FromBits(uint64_t bits) { return std::bit_cast<double>(bits); }

// An Exponential stands for 2^exponent x base x (1 + excess). The excess is below 0.003 in size.
struct Exponential {
  // Returns 2^exponent x base, which must be within the range of normal doubles.
  double ScaledBase() const {
    return FromBits(BitsOf(base) + (static_cast<uint64_t>(exponent) << kFractionBits));
  }

  int exponent;
  double base;
  double excess;
};

// Returns exp(x + nudge), for an x within +-1000 and a nudge within +-1e-4.
[[gnu::always_inline]] inline Exponential ExponentialOf(double x, double nudge = 0) {
  // x = n steps + r, where a step is ln 2 / 128. The step's high part times n is exact.
  constexpr double kStepHigh = 0x1.62e42feep-8;
  constexpr double kStepLow = 0x1.a39ef35793c76p-40;
  constexpr double kRounder = 0x1.8p52;  // Adding it leaves the nearest integer in the low bits.
  const double shifted = (x * (128 * std::numbers::log2e)) + kRounder;
  const double n = shifted - kRounder;
  const double r = (x - (n * kStepHigh)) - ((n * kStepLow) - nudge);
  const auto steps = static_cast<int32_t>(BitsOf(shifted));
  const auto& [base, error] = kPowersOfTwo[steps & 127];
  const double r2 = r * r;
  return {steps >> 7, base,
          ((error + r) + (r2 * (0.5 + (r * (1.0 / 6))))) +
              (r2 * r2 * ((1.0 / 24) + (r * (1.0 / 120))))};
}

// TwoParts holds a number as high + low, which keeps more digits than one double can.
struct TwoParts {
  double high;
  double low;
};

// Returns ln(1 + r) - r, for an r within +-0.006.
[[gnu::always_inline]] inline double LogSeriesTail(double r) {
  const double r2 = r * r;
  const double late = (-1.0 / 6) + (r * (1.0 / 7)) - (r2 * 0.125);
  return (r2 * (-0.5 + (r * (1.0 / 3)))) + (r2 * r2 * ((-0.25 + (r * 0.2)) + (r2 * late)));
}

// Returns ln(x 2^shift), for a positive normal x.
[[gnu::always_inline]] inline TwoParts LogarithmOf(double x, int shift = 0) {
  // x = 2^k m with m from 1 to 2, and ln m = ln(m v) - ln v for the table's v near 1 / m.
  constexpr unsigned kBitsBelowRow = kFractionBits - 7;
  const uint64_t fraction = BitsOf(x) & ((uint64_t{1} << kFractionBits) - 1);
  const uint64_t row = (fraction + (uint64_t{1} << (kBitsBelowRow - 1))) >> kBitsBelowRow;
  const auto& [inverse, miss, log_high, log_low] = kLogarithms[row];
  const double offset =
      FromBits(kBitsOfOne + fraction) - FromBits(kBitsOfOne + (row << kBitsBelowRow));
  const double r = (offset * inverse) + miss;  // r = m v - 1 exactly, since v has few bits.
  // The last row holds ln 2, so just below 1 the two logarithms cancel exactly.
  const double k = static_cast<int>(BitsOf(x) >> kFractionBits) - 1023 + shift;
  const double coarse = (k * kLogarithms.back()[2]) + log_high;
  const double high = coarse + r;
  return {high,
          (((coarse - high) + r) + ((k * kLogarithms.back()[3]) + log_low)) + LogSeriesTail(r)};
}

TwoParts LogarithmOfSubnormal(double x) { return LogarithmOf(x * 0x1p60, -60); }

// Returns atan(t), for a t from 0 to 1/16.
double SmallAtan(double t) {
  const double square = t * t;
  double sum = 0;
  for (const double coefficient : {1.0 / 13, -1.0 / 11, 1.0 / 9, -1.0 / 7, 1.0 / 5, -1.0 / 3}) {
    sum = (sum + coefficient) * square;
  }
  return t + (t * sum);
}

// Evaluates the polynomial in one row of the tables for erfc. Its first two terms matter most, so
// they are added last.
template <size_t kWidth>
[[gnu::always_inline]] inline TwoParts PolynomialAt(const std::array<double, kWidth>& row,
                                                    double x) {
  const double t = x - row[0];
  const double t2 = t * t;
  double rest = row[kWidth - 1];
#pragma GCC unroll 6
  for (size_t at = kWidth - 3; at >= 4; at -= 2) rest = (rest * t2) + (row[at] + (row[at + 1] * t));
  return {row[1], (row[2] + (rest * t2)) + (row[3] * t)};
}

// Returns erfc(x), for an x from 0 to 3.
[[gnu::always_inline]] inline double NearErfc(double x) {
  const auto [high, low] = PolynomialAt(kNearErfc[(static_cast<int>(16 * x) + 1) / 2], x);
  return high + low;
}

// Returns erfc(x), for an x from 3 to 28.
double FarErfc(double x) {
  const auto [high, low] =
      PolynomialAt(kFarScaledErfc[(BitsOf(1 + x) - BitsOf(4)) >> (kFractionBits - 2)], x);
  // Rounding x^2 would cost hundreds of units in the last place. So x is cut to its leading bits,
  // whose square is exact, and the rest of x^2 is passed apart.
  const double head = FromBits(BitsOf(x) >> 27U << 27U);
  const Exponential bell = ExponentialOf(-head * head, (head - x) * (head + x));
  const double scaled = high + (low + ((high + low) * bell.excess));
  return x < 26 ? scaled * bell.ScaledBase() : std::ldexp(scaled * bell.base, bell.exponent);
}

}  // namespace

double Exp(double x) {
  if (std::abs(x) < 600) [[likely]] {
    const Exponential parts = ExponentialOf(x);
    const double base = parts.ScaledBase();
    return base + (base * parts.excess);
  }
  if (std::isnan(x)) return x;
  if (std::abs(x) > 800) return x > 0 ? Limits::infinity() : 0;
  const Exponential parts = ExponentialOf(x);
  return std::ldexp(parts.base + (parts.base * parts.excess), parts.exponent);
}

double Expm1(double x) {
  if (x == 0) return x;
  if (std::abs(x) < 0.25) {
    double tail = 0;  // This sums the series x/2 + x^2/6 + ...
#pragma GCC unroll 13
    for (int n = 14; n > 1; --n) tail = (1 + tail) * (x * (1.0 / n));
    return x + (x * tail);
  }
  if (!(std::abs(x) < 40)) return Exp(x) - 1;
  const Exponential parts = ExponentialOf(x);
  const double base = parts.ScaledBase();
  const double high = base - 1;
  const double lost = base < 1 ? base - (high + 1) : (base - high) - 1;
  return high + (lost + (base * parts.excess));
}

double Log(double x) {
  if (x >= Limits::min() && x <= Limits::max()) [[likely]] {
    const auto [high, low] = LogarithmOf(x);
    return high + low;
  }
  if (x <= 0) return x == 0 ? -Limits::infinity() : Limits::quiet_NaN();
  if (!std::isfinite(x)) return x;
  const auto [high, low] = LogarithmOfSubnormal(x);
  return high + low;
}

double Log1p(double x) {
  if (std::abs(x) < 0.005) return x == 0 ? x : x + LogSeriesTail(x);
  const double sum = 1 + x;
  if (!(sum > 0 && sum <= Limits::max())) return Log(sum);
  const auto [high, low] = LogarithmOf(sum);
  return high + (low + ((x - (sum - 1)) / sum));  // The last term restores what 1 + x lost.
}

double Atan(double x) {
  if (std::isnan(x)) return x;
  // Beyond 1, atan x = pi/2 - atan(1/x). Then atan y = atan c + atan((y - c) / (1 + y c)).
  const double size = std::abs(x);
  const double y = size > 1 ? 1 / size : size;
  const auto row = static_cast<size_t>(16 * y);
  const double c = static_cast<double>(row) / 16;
  const auto& [high, low] = kArcTangents[row];
  const double rest = low + SmallAtan((y - c) / (1 + (y * c)));
  if (size <= 1) return std::copysign(high + rest, x);
  const auto& [quarter_high, quarter_low] = kArcTangents.back();
  return std::copysign(((2 * quarter_high) - high) + ((2 * quarter_low) - rest), x);
}

double Erfc(double x) {
  if (std::abs(x) < 3) [[likely]]
    return x < 0 ? 2 - NearErfc(-x) : NearErfc(x);
  if (std::isnan(x)) return x;
  if (x < 0) return x > -6 ? 2 - FarErfc(-x) : 2;
  return x < 28 ? FarErfc(x) : 0;
}

long double ExtendedLog(long double x) {
  const auto rounded = static_cast<double>(x);
  const auto [high, low] =
      rounded < Limits::min() ? LogarithmOfSubnormal(rounded) : LogarithmOf(rounded);
  return high + (low + ((x - rounded) / rounded));
}

}  // namespace plimsoll::portable
