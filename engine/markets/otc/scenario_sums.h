#pragma once

#include <array>
#include <optional>
#include <span>

#include "plimsoll/engine/markets/otc/otc_market.h"

namespace plimsoll {

// A code's profit or loss in every scenario, with its open orders and without, and the risk measure
// of each segment. A segment is a run of scenarios that one measure is taken over.
//
// Beside the exact vector it keeps a rough 16-bit copy, and a shortlist of each segment's worst
// scenarios. A standard order goes into the rough copy at once, but is only noted as pending for
// the exact vector. So an order that is soon cancelled never touches the exact vector. Any other
// order joins the UnpostedOrders, and is in neither vector. Every answer is exact, whichever of
// these it comes from.
//
// Not thread-safe. Only the constructors and posting an order that is not standard allocate.
class ScenarioSums {
 public:
  static constexpr size_t kMostPending = 20;

  // How many Ticks are needed to hold the states, the shortlists and the rough copy.
  static size_t RoughLength(const RoughLayout& layout);

  // The market must outlive the sums.
  explicit ScenarioSums(const OtcMarket& market);
  ScenarioSums(const ScenarioSums& other);
  ScenarioSums(ScenarioSums&&) noexcept = default;
  ScenarioSums& operator=(const ScenarioSums&) = delete;
  ScenarioSums& operator=(ScenarioSums&&) noexcept = default;
  ~ScenarioSums() = default;

  // A blend that is posted with Counting::kLossesOnly counts as an order.
  void Post(const Blend& blend, Counting counting, Direction direction);

  // The exact vector with open orders. Reading it posts those that were put off.
  std::span<const Ticks> Exact();
  // Gives the start of a whole vector, in which this segment's values leave out the open orders.
  const Ticks* WithoutOrders(size_t segment) const;
  // Says that no order is open, so that one vector can serve for both views again.
  void NoteNoOrders();
  // Takes every open order off, by going back to the view without them.
  void DropOrders();
  bool SameAs(ScenarioSums& other);
  size_t bytes_of_unposted() const { return unposted_.bytes(); }

  // A floor is a lower bound on a segment's measure, and costs almost nothing to read. Both calls
  // count `added` on top of the sums, if it is not null.
  Ticks Floor(size_t segment, const Blend* added, Counting counting) const;
  Ticks Measure(size_t segment, const Blend* added, Counting counting, Workspace& workspace);
  // Records that the segment's measure is known to be at least `floor`.
  void RaiseFloor(size_t segment, Ticks floor);
  // Starts to fetch what a check reads first. With many codes, none of it is in the cache.
  void Prefetch() const;

 private:
  // What is known of one segment.
  struct alignas(64) State {
    Ticks floor = 0;
    bool floor_is_measure = true;
    bool list_is_current = false;
    bool watchlist_is_current = false;
    int shift = 0;  // A rough step is 2^shift ticks.
    RoughError error = 0;
    int largest = 0;  // No rough value is larger than this in size.
    Shortlist list;
  };

  static constexpr size_t kListEntryBytes = sizeof(Rough) + sizeof(uint32_t);

  static Ticks Lowered(Ticks floor, Ticks fall) { return std::max(floor - fall, -kLargestGross); }

  std::span<State> states() const;
  std::span<Rough> RoughOf(size_t segment) const;
  void PlaceLists();

  bool Fits(size_t segment, const RoughChange& change);
  // Adds the change to the rough copy. Gives false if it does not fit in 16 bits, and the rough
  // copy must then be made again.
  bool AddRoughly(const StandardChange& change, bool undoes);
  // Notes an order as pending, or strikes out the pending order that it cancels. False if it must
  // be posted to the exact vector instead.
  bool Defer(const StandardChange& change);
  // Posts to the segments that are too short to have a rough copy.
  void PostShort(Ticks* sums, const Blend& blend, Counting counting, Direction direction) const;
  // Adds an order that has a formula to the unposted ones or removes it, and posts it to the short
  // segments. False if it must be priced and posted in full instead.
  bool PostUnpriced(const Blend& order, Direction direction);
  // Gives the view without orders a full vector of its own.
  void Separate();
  // Applies the pending orders to the exact vector.
  void Flush();
  void PostUnposted(FormulaRunner& runner);
  // Makes the rough copy again from the exact vector, which resets its error.
  void Roughen();
  std::optional<Tail> Search(size_t segment, const StandardChange* trial, Workspace& workspace);
  std::optional<Tail> SearchBounds(size_t segment, const Blend* trial, Counting counting,
                                   Workspace& workspace);
  std::optional<Tail> Prune(size_t segment, const Blend* added, Counting counting,
                            Workspace& workspace);

  const OtcMarket* market_;
  const Layout* layout_;
  const RoughLayout* rough_layout_;
  VectorPool::Vector<Ticks> exact_;
  VectorPool::Vector<Ticks> rough_;  // It holds the states, the shortlists, and then the values.
  VectorPool::Vector<Ticks> without_orders_;
  // While this is false, no order has reached the long segments of `exact_`. They then serve for
  // `without_orders_` too, and a trade has only one vector to go into.
  bool separate_ = false;
  bool rough_is_current_ = false;
  uint8_t last_searched_ = 0;
  uint8_t trades_since_roughening_ = 0;
  size_t pending_count_ = 0;
  UnpostedOrders unposted_;
  Watchlists watchlists_;
  std::array<StandardChange, kMostPending> pending_;
};

// The measure of a segment of `sums` + `added`, by one pass over the exact values. `added` may be
// null. The caller may give a `ceiling` that the tail's edge is known not to exceed.
Ticks MeasureByPass(const Layout& layout, size_t index, const Ticks* sums, const Blend* added,
                    Counting counting, Workspace& workspace, Ticks ceiling = kNoCeiling);

// The measure of a segment for a code that holds only this blend.
Ticks MeasureAlone(const OtcMarket& market, size_t segment, const Blend& blend, Counting counting,
                   Workspace& workspace);

}  // namespace plimsoll
