#pragma once

#include <compare>

#include "plimsoll/engine/core/decimal.h"

namespace plimsoll {

// Money is an exact amount of the base currency. It is wide enough that no sum of accepted amounts
// can overflow.
class Money {
 public:
  constexpr Money() = default;
  constexpr explicit Money(Decimal amount) : amount_(amount) {}

  constexpr Decimal amount() const { return amount_; }
  double ToDouble() const { return amount_.ToDouble(); }

  constexpr Money operator-() const { return Money(-amount_); }
  constexpr Money operator+(Money other) const { return Money(amount_ + other.amount_); }
  constexpr Money operator-(Money other) const { return Money(amount_ - other.amount_); }
  constexpr Money& operator+=(Money other) { return *this = *this + other; }
  constexpr Money& operator-=(Money other) { return *this = *this - other; }
  constexpr auto operator<=>(const Money&) const = default;

 private:
  Decimal amount_;
};

}  // namespace plimsoll
