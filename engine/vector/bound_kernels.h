#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "plimsoll/engine/vector/rough_kernels.h"

// These kernels search bounds on a code's results, which are floats in ticks. Like a rough vector,
// a bound says where to look and never gives an answer. Every length is a multiple of kBoundBlock,
// and the spare elements hold kNoBound. No kernel here allocates.
namespace plimsoll {

inline constexpr size_t kBoundBlock = 32;
inline constexpr float kNoBound = std::numeric_limits<float>::infinity();

constexpr size_t RoundUpToBoundBlock(size_t count) {
  return (count + kBoundBlock - 1) / kBoundBlock * kBoundBlock;
}

// The parts of one bound on a code's result:
//   rough x rough_step + unposted x unposted_step + min(trial, most_of_trial)
struct BoundParts {
  const Rough* rough = nullptr;
  float rough_step = 0;
  const int32_t* unposted = nullptr;  // This and `trial` may be null.
  float unposted_step = 0;
  const float* trial = nullptr;
  float most_of_trial = 0;
};

// Adds up the parts. `out` may be the trial itself.
void AddUpBounds(std::span<float> out, const BoundParts& parts);

// Writes the blend's results from the scenario `begin` on, without rounding them to whole ticks.
// The length of `out` need only be a multiple of kLineElements.
void BlendInFloats(std::span<float> out, const Blend& blend, size_t begin);

// Sets lowest[i] to the least of the values whose index is i, modulo the length of `lowest`.
void FoldToLowest(std::span<const float> values, std::span<float> lowest);

// Fewer than `rank` values are below `low`, and at least `rank` are at or below `high`. So the
// rank-th smallest lies between the two.
struct Bracket {
  float low;
  float high;
};

// Narrows a bracket until its ends differ by about 2^-bits of their size. At least `rank` of the
// values must be finite.
Bracket BracketRank(std::span<const float> values, size_t rank, int bits);

// Counts the values below `limit`, and writes their indices to `places` in order. That list is
// complete only if the count is at most places.size() - kBoundBlock.
size_t FindBelow(std::span<const float> values, float limit, std::span<uint32_t> places);

}  // namespace plimsoll
