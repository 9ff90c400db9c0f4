// This file has exp for the kernels. It is included once for each instruction set.
#if defined(PLIMSOLL_EXP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLIMSOLL_EXP_INL_H
#undef PLIMSOLL_EXP_INL_H
#else
#define PLIMSOLL_EXP_INL_H
#endif

#include <hwy/highway.h>

#include <numbers>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {

constexpr double InverseFactorial(int n) {
  double factorial = 1;
  for (int i = 2; i <= n; ++i) factorial *= i;
  return 1 / factorial;
}

// Returns 1/n! + r/(n + 1)! for n = kPower: two terms of exp's series, divided by r^n.
template <int kPower>
HWY_INLINE RealLanes SeriesPair(RealLanes r) {
  constexpr double kFirst = InverseFactorial(kPower);
  constexpr double kSecond = InverseFactorial(kPower + 1);
  return hn::Add(Splat(kFirst), hn::Mul(Splat(kSecond), r));
}

// Returns exp(x) to two units in the last place, with x clamped to +-700. Highway's own Exp fuses
// multiply-adds where it can, so its bits depend on the instruction set. This one's do not.
HWY_INLINE RealLanes Exp(RealLanes x) {
  x = hn::Min(hn::Max(x, Splat(-700)), Splat(700));
  // x = n ln 2 + r. The high part of ln 2 is short enough for its product with n to be exact.
  constexpr double kLn2High = 0x1.62e42feep-1;  // NOLINT(modernize-use-std-numbers)
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  const RealLanes shifted = hn::Add(hn::Mul(x, Splat(std::numbers::log2e)), Splat(kRoundingShift));
  const RealLanes n = hn::Sub(shifted, Splat(kRoundingShift));
  const RealLanes r = hn::Sub(hn::Sub(x, hn::Mul(n, Splat(kLn2High))), hn::Mul(n, Splat(kLn2Low)));

  const RealLanes r2 = hn::Mul(r, r);
  const RealLanes r4 = hn::Mul(r2, r2);
  const RealLanes low = hn::Add(SeriesPair<2>(r), hn::Mul(r2, SeriesPair<4>(r)));
  const RealLanes middle = hn::Add(SeriesPair<6>(r), hn::Mul(r2, SeriesPair<8>(r)));
  const RealLanes high = hn::Add(SeriesPair<10>(r), hn::Mul(r2, SeriesPair<12>(r)));
  const RealLanes rest = hn::Add(low, hn::Mul(r4, hn::Add(middle, hn::Mul(r4, high))));
  const RealLanes exp_r = hn::Add(Splat(1), hn::Add(r, hn::Mul(r2, rest)));

  const TickLanes scale = hn::ShiftLeft<52>(hn::BitCast(kTicks, shifted));
  return hn::BitCast(kReals, hn::Add(hn::BitCast(kTicks, exp_r), scale));
}

}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
