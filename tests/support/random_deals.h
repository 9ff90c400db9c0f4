#pragma once

#include <cstdint>
#include <initializer_list>

#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/scenario/split_mix.h"

namespace plimsoll {

class Dice {
 public:
  explicit Dice(uint64_t seed) : source_(seed) {}

  int From(int first, int last) {
    return first + static_cast<int>(source_.Next() % static_cast<uint64_t>(last - first + 1));
  }
  bool OneIn(int times) { return From(1, times) == 1; }
  double Uniform() { return (static_cast<double>(source_.Next() >> 11U) + 0.5) * 0x1p-53; }
  Decimal Hundredths(int first, int last) {
    return Decimal::FromNanos(Int128{From(first, last)} * (Decimal::kNanosPerUnit / 100));
  }
  template <typename T>
  T Pick(std::initializer_list<T> choices) {
    return choices.begin()[From(0, static_cast<int>(choices.size()) - 1)];
  }

 private:
  SplitMix64 source_;
};

// A deal of any product on the sample market: standard or of odd dates, at par or off it. Only a
// `seasoned` one may have started.
Deal RandomDeal(Dice& dice, bool seasoned);
// On the sample market too, and mostly within its limits and corridors.
Deal RandomListedDeal(Dice& dice);
Deal RandomCommodityDeal(Dice& dice);

}  // namespace plimsoll
