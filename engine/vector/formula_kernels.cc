#include "plimsoll/engine/vector/formula_kernels.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/formula_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/black-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

// Reads one register of scenarios. Each sum is taken in the order in which the kernels for whole
// vectors take it, since another order would round differently.
struct ScenarioReader {
  HWY_INLINE RealLanes Load(Column column) const { return hn::Load(kReals, columns[column] + at); }

  HWY_INLINE RealLanes Discount(size_t index) const {
    return hn::Load(kReals, &discounts[index].values[at % kLineElements]);
  }

  // Returns sum + sign x the interpolated value, adding one pillar at a time.
  HWY_INLINE RealLanes Plus(RealLanes sum, double sign, const Interpolated& value) const {
    sum = hn::Add(sum, hn::Mul(Splat(sign * value.weights[0]), Load(value.columns[0])));
    return hn::Add(sum, hn::Mul(Splat(sign * value.weights[1]), Load(value.columns[1])));
  }

  HWY_INLINE RealLanes ValueOf(const Formula::Flow& flow) const {
    RealLanes amount = Splat(flow.amount);
    if (flow.kind == Formula::Flow::Kind::kGrowth) {
      amount = hn::Mul(amount, hn::Div(Discount(flow.from), Discount(flow.to)));
    } else if (flow.kind == Formula::Flow::Kind::kLogOfGrowth) {
      const RealLanes later = Plus(hn::Zero(kReals), -1, formula.log_discounts[flow.to]);
      amount = hn::Mul(amount, Plus(later, 1, formula.log_discounts[flow.from]));
    }
    return hn::Mul(amount, Discount(flow.paid));
  }

  HWY_INLINE RealLanes ValueOf(const Formula::Option& option) const {
    const RealLanes log_forward =
        Plus(Plus(Load(option.log_rate), -1, formula.log_discounts[option.base_discount]), 1,
             formula.log_discounts[option.own_discount]);
    return hn::Mul(Undiscounted(hn::Sub(log_forward, Splat(option.log_strike)),
                                Plus(hn::Zero(kReals), 1, option.variance), option.terms.call,
                                option.terms.strike),
                   Discount(option.base_discount));
  }

  const Formula& formula;
  const double* const* columns;
  const Line* discounts;
  size_t at;
};

HWY_INLINE void DiscountLine(const Formula& formula, const double* const* columns, size_t line,
                             Line* out) {
  for (const Interpolated& exponent : formula.log_discounts) {
    const double* near = columns[exponent.columns[0]] + line;
    const double* far = columns[exponent.columns[1]] + line;
    const RealLanes near_weight = Splat(exponent.weights[0]);
    const RealLanes far_weight = Splat(exponent.weights[1]);
#pragma GCC unroll 2
    for (size_t lane = 0; lane < kLineElements; lane += kLanes) {
      hn::Store(Exp(hn::Add(hn::Mul(near_weight, hn::Load(kReals, near + lane)),
                            hn::Mul(far_weight, hn::Load(kReals, far + lane)))),
                kReals, &out->values[lane]);
    }
    ++out;
  }
}

void ValueLegsOnTarget(const Formula& formula, const double* const* columns, size_t begin,
                       size_t count, std::span<double* const> changes, Line* discounts) {
  for (size_t done = 0; done < count; done += kLanes) {
    if (done % kLineElements == 0) DiscountLine(formula, columns, begin + done, discounts);
    const ScenarioReader reader{formula, columns, discounts, begin + done};
    size_t flow = 0;
    for (size_t i = 0; i < formula.leg_count; ++i) {
      const Formula::Leg& leg = formula.legs[i];
      RealLanes value = leg.has_option ? reader.ValueOf(formula.option) : Splat(leg.constant);
      for (; flow < leg.flows_end; ++flow)
        value = hn::Add(value, reader.ValueOf(formula.flows[flow]));
      hn::Store(hn::Sub(hn::Mul(value, reader.Load(leg.exchange_rate)), Splat(leg.today)), kReals,
                changes[i] + done);
    }
  }
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(ValueLegsOnTarget);

void ValueLegs(const Formula& formula, const double* const* columns, size_t begin, size_t count,
               std::span<double* const> changes, Line* discounts) {
  HWY_DYNAMIC_DISPATCH(ValueLegsOnTarget)(formula, columns, begin, count, changes, discounts);
}

}  // namespace plimsoll
#endif
