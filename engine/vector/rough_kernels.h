#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "plimsoll/engine/vector/risk_kernels.h"

// These kernels work on rough vectors. A rough vector holds the results of an exact one in 16 bits,
// rounded to a coarse step, so it is a quarter of the size. It says where to look for the edge of
// the tail, and never gives an answer. docs/pruned-check.md has a worked example.
//
// A rough vector starts on a cache line, and is padded to a multiple of kRoughBlock elements. No
// kernel here allocates.
namespace plimsoll {

// A Rough is a result as a count of steps.
using Rough = int16_t;

inline constexpr size_t kRoughBlock = 64;
inline constexpr int kLargestRough = 32'000;    // No rough result may be larger than this in size.
inline constexpr Rough kRoughPadding = 32'767;  // Padding is never counted as below a limit.

constexpr size_t RoundUpToBlock(size_t count) {
  return (count + kRoughBlock - 1) / kRoughBlock * kRoughBlock;
}

// A RoughBlend is an order's result in steps, as a weighted sum of the 16-bit copies of two unit
// vectors. The weights are in 32,768ths, so 16,384 is one half. The copies are padded with zeros.
struct RoughBlend {
  // Returns the blend in one scenario, exactly as AddRough works it out.
  int At(size_t place) const {
    const auto term = [&](size_t t) { return ((units[t][place] * weights[t]) + (1 << 14)) >> 15; };
    const int sum = term(0) + term(1);
    return counting == Counting::kWhole ? sum : std::min(sum, 0);
  }

  std::array<const Rough*, 2> units;
  std::array<Rough, 2> weights;
  Counting counting;
};

// Makes the rough vector of `exact` in `out`, with its padding, and returns `shift`, where a step
// is 2^shift ticks. The step is chosen to leave at least half of the 16-bit range free for orders.
// `exact` may be read up to the end of its last cache line.
int Roughen(std::span<const Ticks> exact, Rough* out);

// Returns the largest absolute value, ignoring the padding.
int LargestRough(std::span<const Rough> values);

// Sets `out` to base + blend, or to base - blend. `out` may be `base` itself. The caller must see
// that no result overflows.
void AddRough(std::span<Rough> out, const Rough* base, const RoughBlend& blend,
              Direction direction);

size_t CountBelow(std::span<const Rough> values, int limit);

// Returns the rank-th smallest value, counting from 1. The caller must know that it lies from `low`
// to `high`.
int NthSmallest(std::span<const Rough> values, size_t rank, int low, int high);

struct Found {
  size_t below = 0;    // This many values are below `low`.
  size_t between = 0;  // This many are at or above `low`, and below `high`.
};

// Counts the values below the band [low, high) and within it, and writes the indices of those
// within it to `places`. That list is complete only if `between` is at most places.size() -
// kRoughBlock.
Found FindBetween(std::span<const Rough> values, int low, int high, std::span<uint32_t> places);

}  // namespace plimsoll
