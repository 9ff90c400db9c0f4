// This file has the kernels' register types. A lane is one element of a register. It is included
// once for each instruction set.
#if defined(PLIMSOLL_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLIMSOLL_LANES_INL_H
#undef PLIMSOLL_LANES_INL_H
#else
#define PLIMSOLL_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "plimsoll/engine/vector/ticks.h"
#include "plimsoll/engine/vector/vector_pool.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<double, kLineElements> kReals;
inline constexpr hn::CappedTag<Ticks, kLineElements> kTicks;
inline constexpr size_t kLanes = hn::MaxLanes(kTicks);

using RealLanes = decltype(hn::Zero(kReals));
using TickLanes = decltype(hn::Zero(kTicks));
using TickMask = decltype(hn::FirstN(kTicks, 0));

HWY_INLINE RealLanes Splat(double value) { return hn::Set(kReals, value); }

// Adding this to a number below 2^51 in size leaves the nearest integer in the low bits.
inline constexpr double kRoundingShift = 0x1.8p52;

// Rounds values below 2^51 in size to the nearest integer, with ties to even.
HWY_INLINE TickLanes RoundSmall(RealLanes values) {
  const RealLanes shift = Splat(kRoundingShift);
  return hn::Sub(hn::BitCast(kTicks, hn::Add(values, shift)), hn::BitCast(kTicks, shift));
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
