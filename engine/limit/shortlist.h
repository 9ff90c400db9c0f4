#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/scenario/sketch.h"

// Finding the exact tail of a segment by way of its rough values.
//
// If every rough value is within e steps of its exact one, so is the rough tail's edge of the exact
// edge. Then only the scenarios within 2e of the rough edge can be the exact one, and only those
// are worked out exactly.
namespace plimsoll {

// A blend of one or two sketched vectors. They last, so it can be kept and worked out later.
struct StandardChange {
  static std::optional<StandardChange> Of(const Blend& blend, Posting posting,
                                          Direction direction = Direction::kOn);

  Blend ToBlend() const;
  Ticks At(size_t scenario) const {
    const Ticks change = RoundTicks((terms[0].weight * terms[0].changes[scenario]) +
                                    (terms[1].weight * terms[1].changes[scenario]));
    return (direction == Direction::kOn ? 1 : -1) * Posted(change, posting);
  }
  bool Undoes(const StandardChange& other) const {
    return terms == other.terms && posting == other.posting && direction != other.direction;
  }

  std::array<Blend::Term, 2> terms;
  Posting posting;
  Direction direction;
};

// False if it is known to be zero all over the segment, as a swap is in a group of exchange rates.
bool Touches(std::span<const Blend::Term> terms, size_t segment);

// The most that posting this could take from a scenario of the segment.
Ticks LargestFall(const Blend& blend, Posting posting, Direction direction, size_t segment);

// How far rough values may be from exact ones, in 64ths of a step.
using RoughError = int;
inline constexpr RoughError kErrorOfStep = 64;

constexpr int MarginFor(RoughError error) {
  return ((2 * error) + kErrorOfStep - 1) / kErrorOfStep;
}  // in steps

// A standard change in one segment's steps.
struct RoughChange {
  // Empty if it is too large for them.
  static std::optional<RoughChange> Of(const StandardChange& change, size_t segment,
                                       const RoughLayout& layout, int shift);

  int largest() const { return std::max(fall, rise); }

  RoughBlend blend;
  RoughError error = 0;
  int fall = 0;  // the most that it moves a value each way, when it goes on
  int rise = 0;
};

// Every value of a segment that is below `ceiling`, in no order of size.
struct Shortlist {
  std::span<const Rough> padded() const { return {values, RoundUpToBlock(count)}; }

  Rough* values = nullptr;
  uint32_t* places = nullptr;
  uint32_t count = 0;
  int ceiling = 0;
  int edge = 0;  // the tail's, if the list reaches it
};

// A segment's exact values: `sums` with the changes on top.
struct ExactValues {
  const Ticks* sums;
  std::span<const StandardChange> pending;
  const StandardChange* trial;  // may be null
};

// Room for one thread to search in.
class TailSearch {
 public:
  explicit TailSearch(const RoughLayout& layout);

  // Starts from the list's ceiling, and moves that until it has from `least` to `room` values under
  // it, or as near as ties allow.
  void Fill(Shortlist& list, std::span<const Rough> values, size_t rank, size_t least, size_t room);

  // These are empty if the bounds are too wide. The first looks only at the list, and the second
  // goes over all the segment's rough values.
  std::optional<Tail> FromList(const Segment& segment, const Shortlist& list, RoughError error,
                               const RoughChange* change, const ExactValues& exact);
  std::optional<Tail> FromAll(const Segment& segment, std::span<const Rough> values, int ceiling,
                              RoughError error, const RoughChange& change,
                              const ExactValues& exact);

 private:
  Tail Settle(const Segment& segment, const Shortlist& list, size_t rank, int margin,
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
