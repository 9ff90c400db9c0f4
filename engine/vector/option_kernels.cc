#include "plimsoll/engine/vector/option_kernels.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/option_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/vector/black-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

void BlackOnTarget(std::span<double> out, const double* log_forwards, const double* variances,
                   const double* discounts, const OptionTerms& terms) {
  const RealLanes log_strike = Splat(portable::Log(terms.strike));
  for (size_t at = 0; at < out.size(); at += kLanes) {
    const RealLanes value =
        Undiscounted(hn::Sub(hn::Load(kReals, log_forwards + at), log_strike),
                     hn::Load(kReals, variances + at), terms.call, terms.strike);
    hn::Store(hn::Mul(value, hn::Load(kReals, discounts + at)), kReals, &out[at]);
  }
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(BlackOnTarget);

void Black(std::span<double> out, const double* log_forwards, const double* variances,
           const double* discounts, const OptionTerms& terms) {
  HWY_DYNAMIC_DISPATCH(BlackOnTarget)(out, log_forwards, variances, discounts, terms);
}

}  // namespace plimsoll
#endif
