// This file finds the k-th smallest of some results, with few branches on the data. It is included
// once for each instruction set.
#if defined(PLIMSOLL_SELECT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLIMSOLL_SELECT_INL_H
#undef PLIMSOLL_SELECT_INL_H
#else
#define PLIMSOLL_SELECT_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX2
// For each mask of four 64-bit lanes, this table has the order of 32-bit halves that brings the
// chosen lanes to the front.
alignas(32) inline constexpr auto kPackingOrders = [] {
  std::array<std::array<int32_t, 8>, 16> orders{};
  for (unsigned mask = 0; mask < orders.size(); ++mask) {
    size_t next = 0;
    for (unsigned half = 0; half < 8; ++half) {
      if (((mask >> (half / 2)) & 1U) != 0) orders[mask][next++] = static_cast<int32_t>(half);
    }
  }
  return orders;
}();
#endif

// Writes the chosen lanes to `out`, and returns how many there are. It may write a whole register.
HWY_INLINE size_t StoreChosen(TickLanes values, TickMask chosen, Ticks* out) {
#if HWY_TARGET == HWY_AVX2
  // Highway 1.0's CompressStore has its table on the stack, and GCC fills it on every call.
  const hn::Repartition<int32_t, decltype(kTicks)> halves;
  uint8_t mask = 0;
  hn::StoreMaskBits(kTicks, chosen, &mask);
  const hn::Indices256<int32_t> order{hn::Load(halves, kPackingOrders[mask].data()).raw};
  hn::StoreU(hn::BitCast(kTicks, hn::TableLookupLanes(hn::BitCast(halves, values), order)), kTicks,
             out);
  return hwy::PopCount(mask);
#else
  // This compresses in a register and then stores, since a compressing store is slow on AMD's
  // AVX-512.
  hn::StoreU(hn::Compress(values, chosen), kTicks, out);
  return hn::CountTrue(kTicks, chosen);
#endif
}

enum class Side : uint8_t { kBelow, kAbove };

// Copies the values that are strictly on one side of `pivot` to `out`, and returns how many. `out`
// may be `values`. Both must have room for one register beyond `count`.
template <Side kSide>
HWY_INLINE size_t CopySide(const Ticks* values, size_t count, Ticks pivot, Ticks* out) {
  const TickLanes pivots = hn::Set(kTicks, pivot);
  size_t kept = 0;
  for (size_t at = 0; at < count; at += kLanes) {
    const TickLanes lanes = hn::LoadU(kTicks, values + at);
    const TickMask chosen = kSide == Side::kBelow ? hn::Lt(lanes, pivots) : hn::Gt(lanes, pivots);
    kept += StoreChosen(lanes, hn::And(chosen, hn::FirstN(kTicks, std::min(count - at, kLanes))),
                        out + kept);
  }
  return kept;
}

// Returns the rank-th smallest of `values`, by quickselect. It works in `spare`, and leaves
// `values` unchanged.
HWY_NOINLINE inline Ticks Select(const Ticks* values, size_t count, size_t rank, Ticks* spare) {
  while (true) {
    const Ticks first = values[count / 4];
    const Ticks middle = values[count / 2];
    const Ticks last = values[count - 1 - (count / 4)];
    // After a good threshold the answer is nearly the largest value, and then a high pivot leaves
    // less to search than the median does.
    const Ticks median = std::max(std::min(first, middle), std::min(std::max(first, middle), last));
    const Ticks pivot = 4 * rank > 3 * count ? std::max({first, middle, last}) : median;

    const TickLanes pivots = hn::Set(kTicks, pivot);
    size_t below = 0;
    size_t above = 0;
    for (size_t at = 0; at < count; at += kLanes) {
      const TickLanes lanes = hn::LoadU(kTicks, values + at);
      const TickMask real = hn::FirstN(kTicks, std::min(count - at, kLanes));
      below += hn::CountTrue(kTicks, hn::And(real, hn::Lt(lanes, pivots)));
      above += hn::CountTrue(kTicks, hn::And(real, hn::Gt(lanes, pivots)));
    }
    if (rank <= below) {
      count = CopySide<Side::kBelow>(values, count, pivot, spare);
    } else if (rank > count - above) {
      rank -= count - above;
      count = CopySide<Side::kAbove>(values, count, pivot, spare);
    } else {
      return pivot;
    }
    values = spare;
  }
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
