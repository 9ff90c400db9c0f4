#pragma once

#include <memory>
#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/order_formula.h"

namespace plimsoll {

class OtcMarket;

// The open orders of a code that have not been priced in every scenario, and so are missing from
// the long segments of its exact vector.
//
// For each scenario it keeps a low and a high bound on their losses together. It keeps the exact
// losses only for the *known* scenarios, which are those that checks have lately needed. Any other
// is worked out on demand, from each order's formula.
//
// Not thread-safe. Only Add and copying allocate. The market must outlive it.
class UnpostedOrders {
 public:
  // More orders than this would make an unknown scenario too slow to work out.
  static constexpr size_t kMostOrders = 8'192;

  explicit UnpostedOrders(const OtcMarket& market) : market_(&market) {}
  UnpostedOrders(const UnpostedOrders& other);
  UnpostedOrders(UnpostedOrders&&) noexcept = default;
  UnpostedOrders& operator=(const UnpostedOrders&) = delete;
  UnpostedOrders& operator=(UnpostedOrders&&) noexcept = default;
  ~UnpostedOrders() = default;

  bool empty() const { return orders_.empty(); }
  size_t bytes() const;

  // Both take a blend that has a formula. They give false, with nothing changed, if the order must
  // be posted to the exact vector instead.
  bool Add(const Blend& order);
  bool Remove(const Blend& order);
  // Prices every order in full, adds it to `exact`, and forgets it.
  void PostAllTo(Ticks* exact, FormulaRunner& runner);

  // The calls below need at least one order.

  // The bounds are arranged by the RoughLayout, and count in steps of step() ticks.
  const int32_t* lows() const { return reinterpret_cast<const int32_t*>(bounds_.get()); }
  const int32_t* highs() const { return lows() + length(); }
  float step() const { return std::ldexp(1.F, shift_); }
  // No bound is larger than this in size, in ticks.
  double largest() const { return static_cast<double>(steps_) * step(); }

  // Adds the exact losses at some places of a segment to `sums`. The places count from the
  // segment's start, and must ascend. There may be up to twice as many as its shortlist holds.
  void AddLosses(size_t segment, std::span<const uint32_t> places, Ticks* sums,
                 FormulaRunner& runner);
  void Prefetch(size_t segment) const;

 private:
  struct Order {
    LegWeights weights;
    Formula formula;
    OrderEstimate estimate;
    float fall;  // It loses no more than this in any long segment.
    std::bitset<kMostSegments> touches;
  };

  struct Known {
    uint32_t place;
    uint32_t last_needed;  // This is `changes_` as it then was.
    Ticks losses;
  };

  size_t length() const;
  Known* KnownOf(size_t segment);
  int64_t StepsOf(const Order& order) const;
  void PostBoundsOf(const Order& order, Direction direction);
  void Rescale();
  void UpdateKnown(const Order& order, Direction direction, FormulaRunner& runner);
  void Learn(size_t segment, std::span<const uint32_t> places, FormulaRunner& runner);

  const OtcMarket* market_;
  // Copies of a code share the orders, which never change. Each has a hash in `keys_`.
  std::vector<std::shared_ptr<const Order>> orders_;
  std::vector<size_t> keys_;
  size_t bytes_of_orders_ = 0;
  VectorPool::Vector<Ticks> bounds_;
  int shift_ = 0;
  int64_t steps_ = 0;  // This is the sum of the orders' StepsOf.
  // Each segment has a stretch of `known_`, which is sorted by place.
  std::vector<Known> known_;
  std::vector<uint32_t> known_counts_;
  uint32_t changes_ = 0;
};

}  // namespace plimsoll
