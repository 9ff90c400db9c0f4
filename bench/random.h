#pragma once

#include <cmath>
#include <cstddef>

#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {

// Draws that are the same with every standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : source_(seed) {}

  double Between(double low, double high) {
    return low + ((high - low) * static_cast<double>(source_.Next() >> 11U) * 0x1p-53);
  }
  double LogBetween(double low, double high) {
    return std::exp(Between(std::log(low), std::log(high)));
  }
  size_t Below(size_t count) { return source_.Next() % count; }
  int From(int first, int last) {
    return first + static_cast<int>(Below(static_cast<size_t>(last - first) + 1));
  }
  bool Coin() { return Below(2) == 0; }

 private:
  SplitMix64 source_;
};

}  // namespace plimsoll
