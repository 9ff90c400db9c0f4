#include "plimsoll/bench/stream_read.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/bench/stream_read.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

uint64_t ReadOnTarget(std::span<const Ticks> code, const double* first, const double* second) {
  TickLanes all = hn::Zero(kTicks);
  for (size_t line = 0; line < code.size(); line += kLineElements) {
    // As the check does.
    __builtin_prefetch(code.data() + line + 512);
    __builtin_prefetch(first + line + 128);
    __builtin_prefetch(second + line + 128);
#pragma GCC unroll 8
    for (size_t at = line; at < line + kLineElements; at += kLanes) {
      const RealLanes order = hn::Xor(hn::Load(kReals, first + at), hn::Load(kReals, second + at));
      all = hn::Xor(all, hn::Xor(hn::Load(kTicks, &code[at]), hn::BitCast(kTicks, order)));
    }
  }
  std::array<Ticks, kLanes> lanes{};
  hn::StoreU(all, kTicks, lanes.data());
  uint64_t result = 0;
  for (const Ticks lane : lanes) result ^= static_cast<uint64_t>(lane);
  return result;
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(ReadOnTarget);

uint64_t StreamRead(std::span<const Ticks> code, const double* first, const double* second) {
  return HWY_DYNAMIC_DISPATCH(ReadOnTarget)(code, first, second);
}

}  // namespace plimsoll
#endif
