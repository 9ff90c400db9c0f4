#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "plimsoll/engine/vector/risk_kernels.h"

// The kernels on rough vectors: 16-bit copies of exact ones, a quarter of their size. A rough
// vector only tells where to look, and never gives an answer. It is whole blocks long and starts on
// a cache line. None of these allocates.
namespace plimsoll {

using Rough = int16_t;

inline constexpr size_t kRoughBlock = 64;
inline constexpr int kLargestRough = 32'000;
inline constexpr Rough kRoughPadding = 32'767;  // below no limit

constexpr size_t RoundUpToBlock(size_t count) {
  return (count + kRoughBlock - 1) / kRoughBlock * kRoughBlock;
}

// As Blend, with weights in 32,768ths. Its unit vectors are padded with zeros.
struct RoughBlend {
  int At(size_t place) const {
    const auto term = [&](size_t t) { return ((units[t][place] * weights[t]) + (1 << 14)) >> 15; };
    const int sum = term(0) + term(1);
    return posting == Posting::kWhole ? sum : std::min(sum, 0);
  }

  std::array<const Rough*, 2> units;
  std::array<Rough, 2> weights;
  Posting posting;
};

// Rounds to the nearest step, of a size that leaves half the range or more unused. A step is
// 2^shift ticks, and this gives the shift. `exact` may be read up to the end of its last cache
// line.
int Roughen(std::span<const Ticks> exact, Rough* out);

int LargestRough(std::span<const Rough> values);  // in size, the padding aside

// out = base + blend, or base - blend. The two may be the same.
void AddRough(std::span<Rough> out, const Rough* base, const RoughBlend& blend,
              Direction direction);

size_t CountBelow(std::span<const Rough> values, int limit);

// The rank-th smallest, which must be known to lie from `low` to `high`.
int NthSmallest(std::span<const Rough> values, size_t rank, int low, int high);

struct Found {
  size_t below = 0;
  size_t between = 0;
};

// Counts the values below `low`, and those from there and below `high`. It lists the places of the
// second kind, if they are a block fewer than `places` can hold.
Found FindBetween(std::span<const Rough> values, int low, int high, std::span<uint32_t> places);

}  // namespace plimsoll
