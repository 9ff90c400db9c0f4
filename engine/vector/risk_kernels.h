#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <string_view>

#include "plimsoll/engine/vector/blend.h"
#include "plimsoll/engine/vector/ticks.h"

// These kernels work on a code's exact vector, `sums`, which holds its result in each scenario in
// ticks. They give the same bits on every instruction set, and do not allocate. Every vector must
// come from a VectorPool, and every `begin` must be a multiple of kLineElements.
namespace plimsoll {

// Direction says whether a deal is added to a sum (kOn) or subtracted from it (kOff).
enum class Direction : uint8_t { kOn, kOff };

// Adds `blend` to `sums`, or subtracts it, from the element `begin` to the end. Subtracting undoes
// adding exactly.
void Post(std::span<Ticks> sums, const Blend& blend, Counting counting, Direction direction,
          size_t begin = 0);

inline constexpr Ticks kNoCeiling = std::numeric_limits<Ticks>::max();

// A TailQuery asks for the `rank` worst of the `count` scenarios that start at `begin`.
struct TailQuery {
  size_t begin;
  size_t count;
  size_t rank;  // The rank is from 1 to `count`.
  // The ceiling must be at or above the rank-th worst result. The closer it is, the quicker the
  // search.
  Ticks ceiling = kNoCeiling;
};

// A Tail has all that a risk measure needs of the worst results. If they are -50, -37 and -25, and
// the rank is 3, then `boundary` is -25 and `sum_before` is -87.
struct Tail {
  Ticks boundary;     // This is the edge of the tail: the rank-th worst result.
  Int128 sum_before;  // This is the sum of the rank - 1 worst results.
};

// Returns how many elements FindTail's `scratch` must have.
size_t TailScratchSize(size_t rank);

// Finds the tail that `sums` would have with `blend` added. It makes one pass, does not sort, and
// leaves `sums` unchanged.
Tail FindTail(const Ticks* sums, const Blend& blend, Counting counting, const TailQuery& query,
              std::span<Ticks> scratch);

// Returns the worst result of `sums` with `blend` added. It is a quicker FindTail for a rank of 1,
// at which every measure is just that result.
Ticks Lowest(const Ticks* sums, const Blend& blend, Counting counting, size_t begin, size_t count);

// Returns the instruction set that the kernels have chosen, such as "AVX2".
std::string_view InstructionSet();

}  // namespace plimsoll
