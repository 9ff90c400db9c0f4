#pragma once

#include <cstdint>

namespace plimsoll {

// This is Steele, Lea and Flood's random number generator. docs/method.md names it, so that anyone
// can repeat the draws of FHS from the seed.
class SplitMix64 {
 public:
  explicit constexpr SplitMix64(uint64_t seed) : state_(seed) {}

  constexpr uint64_t Next() {
    state_ += 0x9E3779B97F4A7C15;
    uint64_t mixed = state_;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31U);
  }

 private:
  uint64_t state_;
};

}  // namespace plimsoll
