#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace plimsoll {

__extension__ using Int128 = __int128;

// An exact number with nine decimal places: a quantity, price or rate as people state it.
class Decimal {
 public:
  static constexpr int64_t kNanosPerUnit = 1'000'000'000;

  constexpr Decimal() = default;
  constexpr explicit Decimal(int64_t units) : nanos_(Int128{units} * kNanosPerUnit) {}
  explicit Decimal(double) = delete;  // would drop the fraction
  constexpr explicit Decimal(int units) : Decimal(int64_t{units}) {}

  static constexpr Decimal FromNanos(Int128 nanos) {
    Decimal result;
    result.nanos_ = nanos;
    return result;
  }
  // Both round to nine places. Empty if the input is no finite number below 10^18 in size.
  static std::optional<Decimal> FromDouble(double value);
  static std::optional<Decimal> Parse(std::string_view text);  // as in "-12.5" or "1e9"

  constexpr Int128 nanos() const { return nanos_; }
  double ToDouble() const {
    // Both round alike, but the wide conversion is a slow library call.
    const auto narrow = static_cast<int64_t>(nanos_);
    return (narrow == nanos_ ? static_cast<double>(narrow) : static_cast<double>(nanos_)) /
           kNanosPerUnit;
  }
  std::string ToString() const;  // the shortest exact spelling

  constexpr Decimal operator-() const { return FromNanos(-nanos_); }
  constexpr Decimal operator+(Decimal other) const { return FromNanos(nanos_ + other.nanos_); }
  constexpr Decimal operator-(Decimal other) const { return FromNanos(nanos_ - other.nanos_); }
  constexpr auto operator<=>(const Decimal&) const = default;

 private:
  Int128 nanos_ = 0;
};

constexpr Decimal Abs(Decimal value) { return value < Decimal() ? -value : value; }

// Cut to nine places. `a` may be up to 10^18 in size, and `b` up to 10^10.
constexpr Decimal Multiply(Decimal a, Decimal b) {
  const Int128 units = a.nanos() / Decimal::kNanosPerUnit;
  const Int128 rest = a.nanos() - (units * Decimal::kNanosPerUnit);
  return Decimal::FromNanos((units * b.nanos()) + (rest * b.nanos() / Decimal::kNanosPerUnit));
}

// Rounds toward minus infinity. `divisor` must be positive.
constexpr Int128 DivideDown(Int128 dividend, Int128 divisor) {
  return (dividend / divisor) - (dividend % divisor < 0 ? 1 : 0);
}

}  // namespace plimsoll
