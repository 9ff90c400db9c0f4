#pragma once

#include <cmath>
#include <cstddef>
#include <initializer_list>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {

// Seeded random draws for the tests and the benchmark. They are the same with every standard
// library, which those of <random> are not.
class Dice {
 public:
  explicit Dice(uint64_t seed) : source_(seed) {}

  size_t Below(size_t count) { return source_.Next() % count; }
  // Both ends are included.
  int From(int first, int last) {
    return first + static_cast<int>(Below(static_cast<size_t>(last - first) + 1));
  }
  bool OneIn(int times) { return From(1, times) == 1; }
  bool Coin() { return OneIn(2); }

  // The result lies between 0 and 1, and is never 0.
  double Uniform() { return (static_cast<double>(source_.Next() >> 11U) + 0.5) * 0x1p-53; }
  double Between(double low, double high) {
    return low + ((high - low) * static_cast<double>(source_.Next() >> 11U) * 0x1p-53);
  }
  // The logarithm of the result is uniform.
  double LogBetween(double low, double high) {
    return std::exp(Between(std::log(low), std::log(high)));
  }
  // Hundredths(150, 250) gives a number from 1.50 to 2.50.
  Decimal Hundredths(int first, int last) {
    return Decimal::FromNanos(Int128{From(first, last)} * (Decimal::kNanosPerUnit / 100));
  }
  template <typename T>
  T Pick(std::initializer_list<T> choices) {
    return choices.begin()[Below(choices.size())];
  }

 private:
  SplitMix64 source_;
};

}  // namespace plimsoll
