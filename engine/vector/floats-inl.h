// This file has the register types of the kernels that work on bounds, which are floats. It is
// included once for each instruction set.
#if defined(PLIMSOLL_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLIMSOLL_FLOATS_INL_H
#undef PLIMSOLL_FLOATS_INL_H
#else
#define PLIMSOLL_FLOATS_INL_H
#endif

#include <hwy/highway.h>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {

inline constexpr hn::CappedTag<float, 16> kFloats;
inline constexpr hn::CappedTag<int32_t, 16> kSteps;
inline constexpr size_t kFloatLanes = hn::MaxLanes(kFloats);
using FloatLanes = decltype(hn::Zero(kFloats));

HWY_INLINE FloatLanes SplatFloat(float value) { return hn::Set(kFloats, value); }

// Returns sum + a x b. Unlike the exact kernels it may be fused, since no answer depends on a
// bound's last bits.
HWY_INLINE FloatLanes PlusProduct(FloatLanes sum, FloatLanes a, FloatLanes b) {
  return hn::MulAdd(a, b, sum);
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
