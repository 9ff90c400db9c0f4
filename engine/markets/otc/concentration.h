#pragma once

#include <cstdlib>

#include "plimsoll/engine/scenario/layout.h"

namespace plimsoll {

// A code's exposure to one concentration factor, in ten-thousandths of the factor's unit.
struct Volume {
  // Open orders count as if all those on one side had filled: the side that gives the larger size.
  bool RaisingIsWorse() const { return std::abs(held + raising) >= std::abs(held + lowering); }
  Ticks Worst() const { return held + (RaisingIsWorse() ? raising : lowering); }

  Ticks held = 0;
  Ticks raising = 0;  // The sum over the open orders that would raise it.
  Ticks lowering = 0;
  bool operator==(const Volume&) const = default;
};

// Adds up the concentration add-on over the factors. The total is rounded once, and upward.
class ConcentrationCharge {
 public:
  void Add(const VolumeProbe& probe, const Volume& volume) {
    const Int128 size = Int128{std::abs(volume.Worst())} * kNanosPerTick;
    for (const ConcentrationLevel& level : probe.levels) {
      const Int128 excess = size - level.above.nanos();
      if (excess > 0) scaled_ += excess * level.rate.nanos();
    }
  }

  Int128 ticks() const { return scaled_ == 0 ? 0 : -DivideDown(-scaled_, kScale); }

 private:
  static constexpr Int128 kScale = Int128{Decimal::kNanosPerUnit} * kNanosPerTick;

  Int128 scaled_ = 0;
};

}  // namespace plimsoll
