#include "plimsoll/engine/vector/curve_kernels.h"

#include <array>
#include <limits>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/curve_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/exp-inl.h"
#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

void DiscountOnTarget(std::span<double> out, const double* near, double near_weight,
                      const double* far, double far_weight) {
  for (size_t at = 0; at < out.size(); at += kLanes) {
    const RealLanes exponent = hn::Add(hn::Mul(Splat(near_weight), hn::Load(kReals, near + at)),
                                       hn::Mul(Splat(far_weight), hn::Load(kReals, far + at)));
    hn::Store(Exp(exponent), kReals, &out[at]);
  }
}

void AddScaledOnTarget(std::span<double> sums, double weight, const double* values) {
  for (size_t at = 0; at < sums.size(); at += kLanes) {
    const RealLanes term = hn::Mul(Splat(weight), hn::Load(kReals, values + at));
    hn::Store(hn::Add(hn::Load(kReals, &sums[at]), term), kReals, &sums[at]);
  }
}

void AddAllOnTarget(std::span<double> sums, std::span<const ScaledVector> terms, bool from_zero) {
  constexpr size_t kRegisters = kLineElements / kLanes;
  for (size_t line = 0; line < sums.size(); line += kLineElements) {
    std::array<RealLanes, kRegisters> totals;
#pragma GCC unroll 8
    for (size_t r = 0; r < kRegisters; ++r)
      totals[r] = from_zero ? hn::Zero(kReals) : hn::Load(kReals, &sums[line + (r * kLanes)]);
    for (const auto [weight, values] : terms) {
      __builtin_prefetch(values + line + 128);
#pragma GCC unroll 8
      for (size_t r = 0; r < kRegisters; ++r)
        totals[r] = hn::Add(totals[r],
                            hn::Mul(Splat(weight), hn::Load(kReals, values + line + (r * kLanes))));
    }
#pragma GCC unroll 8
    for (size_t r = 0; r < kRegisters; ++r)
      hn::Store(totals[r], kReals, &sums[line + (r * kLanes)]);
  }
}

void AddGrowthOnTarget(std::span<double> sums, double weight, const double* start,
                       const double* end, const double* discount) {
  for (size_t at = 0; at < sums.size(); at += kLanes) {
    const RealLanes growth = hn::Div(hn::Load(kReals, start + at), hn::Load(kReals, end + at));
    const RealLanes term = hn::Mul(hn::Mul(Splat(weight), growth), hn::Load(kReals, discount + at));
    hn::Store(hn::Add(hn::Load(kReals, &sums[at]), term), kReals, &sums[at]);
  }
}

void AddDiscountedOnTarget(std::span<double> sums, double weight,
                           const std::array<ScaledVector, 4>& terms, const double* discount) {
  for (size_t at = 0; at < sums.size(); at += kLanes) {
    RealLanes amount = hn::Zero(kReals);
    for (const ScaledVector& term : terms)
      amount = hn::Add(amount, hn::Mul(Splat(term.weight), hn::Load(kReals, term.values + at)));
    const RealLanes value =
        hn::Mul(hn::Mul(Splat(weight), amount), hn::Load(kReals, discount + at));
    hn::Store(hn::Add(hn::Load(kReals, &sums[at]), value), kReals, &sums[at]);
  }
}

double ToChangesOnTarget(std::span<double> values, const double* rates, double today) {
  RealLanes largest = hn::Zero(kReals);
  // Max drops a NaN on some instruction sets, so NaNs are looked for apart: 0 x change is zero for
  // a finite change, and NaN for any other.
  RealLanes poison = hn::Zero(kReals);
  for (size_t at = 0; at < values.size(); at += kLanes) {
    const RealLanes change =
        hn::Sub(hn::Mul(hn::Load(kReals, &values[at]), hn::Load(kReals, rates + at)), Splat(today));
    hn::Store(change, kReals, &values[at]);
    largest = hn::Max(largest, hn::Abs(change));
    poison = hn::Or(poison, hn::Mul(change, hn::Zero(kReals)));
  }
  if (!hn::AllTrue(kReals, hn::Eq(poison, hn::Zero(kReals)))) {
    return std::numeric_limits<double>::infinity();
  }
  return hn::GetLane(hn::MaxOfLanes(kReals, largest));
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(DiscountOnTarget);
HWY_EXPORT(AddScaledOnTarget);
HWY_EXPORT(AddAllOnTarget);
HWY_EXPORT(AddGrowthOnTarget);
HWY_EXPORT(AddDiscountedOnTarget);
HWY_EXPORT(ToChangesOnTarget);

void Discount(std::span<double> out, const double* near, double near_weight, const double* far,
              double far_weight) {
  HWY_DYNAMIC_DISPATCH(DiscountOnTarget)(out, near, near_weight, far, far_weight);
}

void AddScaled(std::span<double> sums, double weight, const double* values) {
  HWY_DYNAMIC_DISPATCH(AddScaledOnTarget)(sums, weight, values);
}

void AddAll(std::span<double> sums, std::span<const ScaledVector> terms, bool from_zero) {
  HWY_DYNAMIC_DISPATCH(AddAllOnTarget)(sums, terms, from_zero);
}

void AddGrowth(std::span<double> sums, double weight, const double* start, const double* end,
               const double* discount) {
  HWY_DYNAMIC_DISPATCH(AddGrowthOnTarget)(sums, weight, start, end, discount);
}

void AddDiscounted(std::span<double> sums, double weight, const std::array<ScaledVector, 4>& terms,
                   const double* discount) {
  HWY_DYNAMIC_DISPATCH(AddDiscountedOnTarget)(sums, weight, terms, discount);
}

double ToChanges(std::span<double> values, const double* rates, double today) {
  return HWY_DYNAMIC_DISPATCH(ToChangesOnTarget)(values, rates, today);
}

}  // namespace plimsoll
#endif
