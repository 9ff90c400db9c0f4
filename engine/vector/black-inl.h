// This file has Black's formula for the kernels. It is included once for each instruction set.
#if defined(PLIMSOLL_BLACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLIMSOLL_BLACK_INL_H
#undef PLIMSOLL_BLACK_INL_H
#else
#define PLIMSOLL_BLACK_INL_H
#endif

#include <hwy/highway.h>

#include <array>

#include "plimsoll/engine/vector/exp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {

// These coefficients, highest power first, give exp(z^2 / 2) N(-z) for z from 0 to 9 as a
// polynomial in u = (17 z - 36) / (9 z + 36). It interpolates at 18 Chebyshev nodes, and gives N to
// within 3e-16.
inline constexpr std::array kScaledTail = {
    -3.815689392009104e-12,  1.562300360065724e-10, 4.134710443907158e-10,  -2.1023780692718745e-09,
    -1.0099068678951746e-08, 1.629978605493698e-08, 1.8336983578861045e-07, -7.944778225996917e-08,
    -3.285267148149794e-06,  1.260299894708946e-06, 6.597909403950317e-05,  -0.0001329951292613792,
    -0.0012599597396716932,  0.010085113902910914,  -0.03908965426055552,   0.10094061760796363,
    -0.18781385907165318,    0.16100546284806985};

// Returns the standard normal distribution function N(x). Beyond nine its tail is below 1e-18.
HWY_INLINE RealLanes Normal(RealLanes x) {
  const RealLanes z = hn::Min(hn::Abs(x), Splat(9));
  const RealLanes u =
      hn::Div(hn::Sub(hn::Mul(Splat(17), z), Splat(36)), hn::Add(hn::Mul(Splat(9), z), Splat(36)));
  RealLanes scaled = hn::Zero(kReals);
#pragma GCC unroll 18
  for (const double coefficient : kScaledTail)
    scaled = hn::Add(hn::Mul(scaled, u), Splat(coefficient));
  const RealLanes tail = hn::Mul(scaled, Exp(hn::Mul(Splat(-0.5), hn::Mul(x, x))));
  return hn::IfThenElse(hn::Lt(x, hn::Zero(kReals)), tail, hn::Sub(Splat(1), tail));
}

// Returns an option's value before discounting. `moneyness` is ln(forward / strike).
HWY_INLINE RealLanes Undiscounted(RealLanes moneyness, RealLanes variance, bool call,
                                  double strike) {
  const RealLanes side = Splat(call ? 1 : -1);
  // The tiny floor avoids 0 / 0. With no variance, d1 and d2 are then huge, which gives the
  // intrinsic value.
  const RealLanes deviation = hn::Sqrt(hn::Max(variance, Splat(1e-200)));
  const RealLanes d1 = hn::Add(hn::Div(moneyness, deviation), hn::Mul(Splat(0.5), deviation));
  const RealLanes d2 = hn::Sub(d1, deviation);
  const RealLanes unit =
      hn::Sub(hn::Mul(Exp(moneyness), Normal(hn::Mul(side, d1))), Normal(hn::Mul(side, d2)));
  return hn::Mul(hn::Mul(side, Splat(strike)), unit);
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
