#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace plimsoll {

__extension__ using Int128 = __int128;

// A Decimal is an exact number with nine decimal places. It holds a quantity, a price or a rate as
// people state it, as a count of nanos (units of 10^-9).
class Decimal {
 public:
  static constexpr int64_t kNanosPerUnit = 1'000'000'000;

  constexpr Decimal() = default;
  constexpr explicit Decimal(int64_t units) : nanos_(Int128{units} * kNanosPerUnit) {}
  explicit Decimal(double) = delete;  // It would drop the fraction; use FromDouble.
  constexpr explicit Decimal(int units) : Decimal(int64_t{units}) {}

  static constexpr Decimal FromNanos(Int128 nanos) {
    Decimal result;
    result.nanos_ = nanos;
    return result;
  }
  // FromDouble and Parse round to nine places. They return nothing unless the input is a finite
  // number below 10^18 in size.
  static std::optional<Decimal> FromDouble(double value);
  static std::optional<Decimal> Parse(std::string_view text);  // It reads "-12.5" or "1e9".

  constexpr Int128 nanos() const { return nanos_; }
  double ToDouble() const {
    // Converting 64 bits rounds just as converting 128 does, and saves a slow library call.
    const auto narrow = static_cast<int64_t>(nanos_);
    return (narrow == nanos_ ? static_cast<double>(narrow) : static_cast<double>(nanos_)) /
           kNanosPerUnit;
  }
  std::string ToString() const;  // Returns the shortest exact spelling, such as "12.5".

  constexpr Decimal operator-() const { return FromNanos(-nanos_); }
  constexpr Decimal operator+(Decimal other) const { return FromNanos(nanos_ + other.nanos_); }
  constexpr Decimal operator-(Decimal other) const { return FromNanos(nanos_ - other.nanos_); }
  constexpr auto operator<=>(const Decimal&) const = default;

 private:
  Int128 nanos_ = 0;
};

constexpr Decimal Abs(Decimal value) { return value < Decimal() ? -value : value; }

// Returns a x b, rounded toward zero to nine places. `a` may be up to 10^18 in size, and `b` up to
// 10^10.
constexpr Decimal Multiply(Decimal a, Decimal b) {
  const Int128 units = a.nanos() / Decimal::kNanosPerUnit;
  const Int128 rest = a.nanos() - (units * Decimal::kNanosPerUnit);
  return Decimal::FromNanos((units * b.nanos()) + (rest * b.nanos() / Decimal::kNanosPerUnit));
}

// Divides and rounds toward minus infinity, so -7 / 2 is -4. `divisor` must be positive.
constexpr Int128 DivideDown(Int128 dividend, Int128 divisor) {
  return (dividend / divisor) - (dividend % divisor < 0 ? 1 : 0);
}

}  // namespace plimsoll
