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
using StepLanes = decltype(hn::Zero(kSteps));

HWY_INLINE FloatLanes SplatFloat(float value) { return hn::Set(kFloats, value); }

// Returns sum + a x b. Unlike the exact kernels it may be fused, since no answer depends on a
// bound's last bits.
HWY_INLINE FloatLanes PlusProduct(FloatLanes sum, FloatLanes a, FloatLanes b) {
  return hn::MulAdd(a, b, sum);
}

// Cuts toward zero. Every value must fit in 32 bits. On x86, Highway's own conversion spends four
// more instructions on values that do not.
HWY_INLINE StepLanes CutToSteps(FloatLanes values) {
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
  using Integers [[gnu::vector_size(sizeof(FloatLanes))]] = int32_t;
  return {
      reinterpret_cast<decltype(StepLanes::raw)>(__builtin_convertvector(values.raw, Integers))};
#else
  return hn::ConvertTo(kSteps, values);
#endif
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
