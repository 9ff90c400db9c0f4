#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <string_view>

#include "plimsoll/engine/vector/blend.h"
#include "plimsoll/engine/vector/ticks.h"

// The kernels on exact vectors. Each gives the same bits on every instruction set, and none
// allocates. Vectors come from a VectorPool; a range starts on a cache line.
namespace plimsoll {

enum class Direction : uint8_t { kOn, kOff };

// Adds `blend` to `sums` from the element `begin` on, or takes it off again.
void Post(std::span<Ticks> sums, const Blend& blend, Posting posting, Direction direction,
          size_t begin = 0);

inline constexpr Ticks kNoCeiling = std::numeric_limits<Ticks>::max();

struct TailQuery {
  size_t begin;
  size_t count;
  size_t rank;  // from 1 to `count`
  // A value known to be at or above the answer. The closer it is, the less is kept to select from.
  Ticks ceiling = kNoCeiling;
};

struct Tail {
  Ticks boundary;     // the rank-th smallest
  Int128 sum_before;  // of the rank - 1 smallest
};

// How many elements FindTail's scratch must have.
size_t TailScratchSize(size_t rank);

// The tail of `sums` + `blend` in one pass, which changes nothing and sorts nothing.
Tail FindTail(const Ticks* sums, const Blend& blend, Posting posting, const TailQuery& query,
              std::span<Ticks> scratch);

// The same for a tail of one, which every measure takes as it is.
Ticks Lowest(const Ticks* sums, const Blend& blend, Posting posting, size_t begin, size_t count);

// The instruction set that the kernels have chosen, such as "AVX2".
std::string_view InstructionSet();

}  // namespace plimsoll
