#pragma once

#include <array>
#include <span>

#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

// A code's result in every scenario, with its orders and without, and the measure of each segment
// of it.
//
// Beside the exact vector it keeps a rough one, and a shortlist of each segment's worst scenarios.
// A standard order goes into the rough vector at once, but waits for the exact one, which so never
// sees an order that is soon cancelled. Whichever way an answer comes, it is the exact one.
// Not thread-safe, and nothing but a constructor allocates.
class ScenarioSums {
 public:
  static constexpr size_t kMostPending = 20;

  // The size of the second vector that it takes, in a pool's elements.
  static size_t RoughLength(const RoughLayout& layout);

  // It needs the market's vectors only, which must outlive it.
  explicit ScenarioSums(const Market& market);
  ScenarioSums(const ScenarioSums& other, const Market& market);

  // What is posted for its losses only is an order.
  void Post(const Blend& blend, Posting posting, Direction direction);
  std::span<const Ticks> Exact();
  // A vector in which that segment is right.
  const Ticks* WithoutOrders(size_t segment) const;
  void NoteNoOrders();
  bool SameAs(ScenarioSums& other);

  // With `added` on top, if that is not null. A floor is at most the measure, and costs nothing.
  Ticks Floor(size_t segment, const Blend* added, Posting posting) const;
  Ticks Measure(size_t segment, const Blend* added, Posting posting, Workspace& workspace);
  // What a caller knows a segment's measure to be at least.
  void RaiseFloor(size_t segment, Ticks floor);

  // Starts to fetch what a trial reads first. With many codes, all of it is cold.
  void Prefetch() const;

 private:
  struct alignas(64) State {
    Ticks floor = 0;
    bool floor_is_measure = true;
    bool listed = false;
    int shift = 0;
    RoughError error = 0;
    int largest = 0;  // no rough value is larger in size
    Shortlist list;
  };

  static constexpr size_t kListEntryBytes = sizeof(Rough) + sizeof(uint32_t);

  static Ticks Lowered(Ticks floor, Ticks fall) { return std::max(floor - fall, -kLargestGross); }

  std::span<State> states() const;
  std::span<Rough> RoughOf(size_t segment) const;
  void PlaceLists();

  bool Fits(size_t segment, const RoughChange& change);
  bool AddRoughly(const StandardChange& change,
                  bool undoes);  // if not, the rough values are spoilt
  bool Defer(const StandardChange& change);
  void PostShort(Ticks* sums, const Blend& blend, Posting posting, Direction direction) const;
  void Separate();
  void Flush();
  void Roughen();
  std::optional<Tail> Search(size_t segment, const StandardChange* trial, Workspace& workspace);

  const Layout* layout_;
  const RoughLayout* rough_layout_;
  VectorPool::Vector<Ticks> exact_;
  VectorPool::Vector<Ticks> rough_;  // the states, the shortlists, and then the values
  VectorPool::Vector<Ticks> without_orders_;
  // Until an order reaches the rough segments of `exact_`, they stand for this one's too, and a
  // trade has only one vector to go into.
  bool separate_ = false;
  bool rough_is_current_ = false;
  uint8_t last_searched_ = 0;
  uint8_t trades_since_roughening_ = 0;
  size_t pending_count_ = 0;
  std::array<StandardChange, kMostPending> pending_;
};

// The measure of a segment of `sums` + `added`, by one pass over them. `added` may be null.
Ticks MeasureByPass(const Segment& segment, const Ticks* sums, const Blend* added, Posting posting,
                    Workspace& workspace, Ticks ceiling = kNoCeiling);

// The same for a blend by itself.
Ticks MeasureAlone(const Market& market, size_t segment, const Blend& blend, Workspace& workspace);

}  // namespace plimsoll
