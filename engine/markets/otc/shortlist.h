#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/scenario/sketch.h"

// Finds a segment's exact tail while reading few exact values. docs/pruned-check.md has a picture.
//
// A rough value is a 16-bit copy of an exact one, counted in steps. If every rough value is within
// e steps of its exact one, then the rough tail's edge is within e of the exact edge. So only the
// scenarios within 2e of the rough edge can be the exact edge, and only those are worked out.
namespace plimsoll {

// The effect of a standard deal: one or two vectors that are ready in advance, each with a weight.
// The vectors belong to the market, so this can be stored and applied later.
struct StandardChange {
  static std::optional<StandardChange> Of(const Blend& blend, Counting counting,
                                          Direction direction = Direction::kOn);

  Blend ToBlend() const;
  Ticks At(size_t scenario) const {
    const Ticks change = RoundTicks((terms[0].weight * terms[0].changes[scenario]) +
                                    (terms[1].weight * terms[1].changes[scenario]));
    return (direction == Direction::kOn ? 1 : -1) * Posted(change, counting);
  }
  bool Undoes(const StandardChange& other) const {
    return terms == other.terms && counting == other.counting && direction != other.direction;
  }

  std::array<Blend::Term, 2> terms;
  Counting counting;
  Direction direction;
};

// Gives false if the terms are known to be zero in every scenario of the segment. An example is a
// swap in the base currency, in a segment that moves only exchange rates.
bool Touches(std::span<const Blend::Term> terms, size_t segment);
bool Touches(const Blend& blend, size_t segment);

// The most that posting the blend could lower any scenario of the segment.
Ticks LargestFall(const Blend& blend, Counting counting, Direction direction, size_t segment);

// How far rough values may be from exact ones, in 64ths of a step.
using RoughError = int;
inline constexpr RoughError kErrorOfStep = 64;

// Twice the error, in whole steps: how far from the rough edge the exact edge's scenario can lie.
constexpr int StepsAroundEdge(RoughError error) {
  return ((2 * error) + kErrorOfStep - 1) / kErrorOfStep;
}

// A standard change, scaled to the steps of one segment's rough values.
struct RoughChange {
  // A step is 2^shift ticks. Empty if the change does not fit in 16 bits of such steps.
  static std::optional<RoughChange> Of(const StandardChange& change, size_t segment,
                                       const RoughLayout& layout, int shift);

  int largest() const { return std::max(fall, rise); }

  RoughBlend blend;
  RoughError error = 0;
  int fall = 0;  // Putting the change on lowers no value by more than this, or raises it by `rise`.
  int rise = 0;
};

// A segment's worst scenarios: every rough value below `ceiling`, unsorted, with its place.
struct Shortlist {
  std::span<const Rough> padded() const { return {values, RoundUpToBlock(count)}; }

  Rough* values = nullptr;
  uint32_t* places = nullptr;
  uint32_t count = 0;
  int ceiling = 0;
  int edge = 0;  // The rough value at the tail's edge, if the list is long enough to hold it.
};

// How to work out an exact value: `sums`, plus the pending orders, plus the order on trial.
struct ExactValues {
  const Ticks* sums;
  std::span<const StandardChange> pending;
  const StandardChange* trial;  // It may be null.
};

// One thread's scratch memory for finding tails.
class TailSearch {
 public:
  explicit TailSearch(const RoughLayout& layout);

  // Makes the shortlist. It moves the list's ceiling until between `least` and `room` values lie
  // below it, or as near to that as ties allow. `rank` is the rank of the tail's edge.
  void Fill(Shortlist& list, std::span<const Rough> values, size_t rank, size_t least, size_t room);

  // Both give the exact tail with `change` on top, or nothing if the error bounds leave too many
  // candidates. FromList reads only the shortlist. FromAll reads all the segment's rough values.
  std::optional<Tail> FromList(const Segment& segment, const Shortlist& list, RoughError error,
                               const RoughChange* change, const ExactValues& exact);
  std::optional<Tail> FromAll(const Segment& segment, std::span<const Rough> values, int ceiling,
                              RoughError error, const RoughChange& change,
                              const ExactValues& exact);

 private:
  Tail FindExactly(const Segment& segment, const Shortlist& list, size_t rank, int steps,
                   const ExactValues& exact);

  struct alignas(64) Block {
    std::array<Rough, kRoughBlock> values;
  };

  size_t room_ = kRoughBlock;
  std::vector<Block> tried_;
  std::vector<Block> list_values_;
  std::vector<uint32_t> list_places_;
  std::vector<uint32_t> found_;
  std::vector<Ticks> exact_;
};

}  // namespace plimsoll
