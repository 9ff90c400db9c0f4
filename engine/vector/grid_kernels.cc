#include "plimsoll/engine/vector/grid_kernels.h"

#include <algorithm>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/grid_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

void RoundLossesOnTarget(std::span<Ticks> out, const double* results, double largest,
                         double quantity, Ticks gain) {
  size_t at = 0;
  if (std::abs(quantity) * largest < 0x1p50) {
    for (; at + kLanes <= out.size(); at += kLanes) {
      const TickLanes rounded =
          RoundSmall(hn::Mul(Splat(quantity), hn::LoadU(kReals, results + at)));
      hn::StoreU(hn::Min(hn::Add(rounded, hn::Set(kTicks, gain)), hn::Zero(kTicks)), kTicks,
                 &out[at]);
    }
  }
  for (; at < out.size(); ++at)
    out[at] = std::min<Ticks>(0, RoundTicks(quantity * results[at]) + gain);
}

template <typename Tag>
HWY_INLINE void FindWorstIn(Tag tag, const GridRows& rows, std::span<const Ticks> change,
                            size_t& at, WorstResults& worst) {
  const auto zero = hn::Zero(tag);
  const auto ceiling_before = hn::Set(tag, rows.ceiling_before);
  const auto ceiling_after = hn::Set(tag, rows.ceiling_after);
  auto before = zero;
  auto section_after = zero;
  auto broker_after = zero;
  for (; at + hn::Lanes(tag) <= change.size(); at += hn::Lanes(tag)) {
    const auto group = hn::LoadU(tag, rows.group + at);
    // A group in no spread is passed as its own section, so that row may still need capping.
    const auto section = hn::Min(hn::LoadU(tag, rows.section + at), ceiling_before);
    const auto passed_up =
        hn::Sub(hn::Min(hn::Add(group, hn::LoadU(tag, &change[at])), ceiling_after),
                hn::Min(group, ceiling_before));
    before = hn::Min(before, section);
    section_after = hn::Min(section_after, hn::Add(section, passed_up));
    broker_after = hn::Min(broker_after, hn::Add(hn::LoadU(tag, rows.broker + at), passed_up));
  }
  worst = {std::min(worst.section_before, hn::GetLane(hn::MinOfLanes(tag, before))),
           std::min(worst.section_after, hn::GetLane(hn::MinOfLanes(tag, section_after))),
           std::min(worst.broker_after, hn::GetLane(hn::MinOfLanes(tag, broker_after)))};
}

WorstResults FindWorstOnTarget(const GridRows& rows, std::span<const Ticks> change) {
  WorstResults worst;
  size_t at = 0;
  FindWorstIn(kTicks, rows, change, at, worst);
  FindWorstIn(hn::CappedTag<Ticks, 1>(), rows, change, at, worst);
  return worst;
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(RoundLossesOnTarget);
HWY_EXPORT(FindWorstOnTarget);

void RoundLosses(std::span<Ticks> out, const double* results, double largest, double quantity,
                 Ticks gain) {
  HWY_DYNAMIC_DISPATCH(RoundLossesOnTarget)(out, results, largest, quantity, gain);
}

WorstResults FindWorst(const GridRows& rows, std::span<const Ticks> change) {
  return HWY_DYNAMIC_DISPATCH(FindWorstOnTarget)(rows, change);
}

}  // namespace plimsoll
#endif
