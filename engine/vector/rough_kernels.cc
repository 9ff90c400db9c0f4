#include "plimsoll/engine/vector/rough_kernels.h"

#include <bit>
#include <limits>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/rough_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<Rough, 32> kRough;
constexpr size_t kRoughLanes = hn::MaxLanes(kRough);
constexpr size_t kRoughPrefetch = 1'024;  // The kernels prefetch this many elements ahead.
constexpr int kInitialBits = 14;          // A new rough vector's values are at most 2^14 in size.

using RoughLanes = decltype(hn::Zero(kRough));

HWY_INLINE RoughLanes LimitOf(int limit) {
  return hn::Set(kRough, static_cast<Rough>(std::clamp<int>(
                             limit, std::numeric_limits<Rough>::min(), kRoughPadding)));
}

// Returns a bit for each value of a block, set if it is below `limit`. The first value has the
// lowest bit.
HWY_INLINE uint64_t MarkBelow(const Rough* block, RoughLanes limit) {
  uint64_t marks = 0;
#if HWY_TARGET == HWY_AVX2
  // Packing two registers' comparisons at once is quicker than Highway's mask, which packs each
  // alone.
#pragma GCC unroll 2
  for (size_t at = 0; at < kRoughBlock; at += 2 * kRoughLanes) {
    const auto below = [&](size_t from)
                           HWY_ATTR { return hn::Lt(hn::Load(kRough, block + from), limit).raw; };
    const __m256i packed =
        _mm256_permute4x64_epi64(_mm256_packs_epi16(below(at), below(at + kRoughLanes)), 0xD8);
    marks |= uint64_t{static_cast<uint32_t>(_mm256_movemask_epi8(packed))} << at;
  }
#else
  for (size_t at = 0; at < kRoughBlock; at += kRoughLanes) {
    uint64_t bits = 0;
    hn::StoreMaskBits(kRough, hn::Lt(hn::Load(kRough, block + at), limit),
                      reinterpret_cast<uint8_t*>(&bits));
    marks |= bits << at;
  }
#endif
  return marks;
}

int RoughenOnTarget(std::span<const Ticks> exact, Rough* out) {
  constexpr hn::RebindToUnsigned<decltype(kTicks)> kWide;
  constexpr hn::Rebind<uint16_t, decltype(kTicks)> kNarrow;
  const auto load = [&](size_t at) HWY_ATTR {
    return hn::BitCast(kWide, hn::Load(kTicks, exact.data() + at));
  };
  // In two's complement, a number's magnitude shows in the highest bit that differs from the bit
  // below it.
  auto changes = hn::Zero(kWide);
  for (size_t at = 0; at < exact.size(); at += kLanes) {
    __builtin_prefetch(exact.data() + at + 512);
    changes = hn::Or(changes, hn::Xor(load(at), hn::ShiftLeft<1>(load(at))));
  }
  const int bits =
      static_cast<int>(std::bit_width(hn::GetLane(hn::MaxOfLanes(kWide, changes)))) - 1;
  const int shift = std::max(0, bits - kInitialBits);
  const auto half = hn::Set(kWide, (uint64_t{1} << static_cast<unsigned>(shift)) / 2);
  for (size_t at = 0; at < exact.size(); at += kLanes) {
    hn::StoreU(hn::TruncateTo(kNarrow, hn::ShiftRightSame(hn::Add(load(at), half), shift)), kNarrow,
               reinterpret_cast<uint16_t*>(out + at));
  }
  std::fill(out + exact.size(), out + RoundUpToBlock(exact.size()), kRoughPadding);
  return shift;
}

int LargestRoughOnTarget(std::span<const Rough> values) {
  RoughLanes largest = hn::Zero(kRough);
  for (size_t at = 0; at < values.size(); at += kRoughLanes) {
    const RoughLanes sizes = hn::Abs(hn::Load(kRough, &values[at]));
    largest =
        hn::Max(largest, hn::IfThenZeroElse(hn::Eq(sizes, hn::Set(kRough, kRoughPadding)), sizes));
  }
  std::array<Rough, kRoughLanes> lanes{};
  hn::StoreU(largest, kRough, lanes.data());
  return std::ranges::max(lanes);
}

void AddRoughOnTarget(std::span<Rough> out, const Rough* base, const RoughBlend& blend,
                      Direction direction) {
  const auto [first, second] = blend.units;
  const RoughLanes first_weight = hn::Set(kRough, blend.weights[0]);
  const RoughLanes second_weight = hn::Set(kRough, blend.weights[1]);
  const RoughLanes most = hn::Set(kRough, blend.counting == Counting::kWhole ? kRoughPadding : 0);
  const RoughLanes sign = hn::Set(kRough, direction == Direction::kOn ? 1 : -1);
  Rough* const sums = out.data();
  for (size_t line = 0; line < out.size(); line += kRoughBlock / 2) {
    __builtin_prefetch(base + line + kRoughPrefetch);
    __builtin_prefetch(first + line + (kRoughPrefetch / 2));
    __builtin_prefetch(second + line + (kRoughPrefetch / 2));
#pragma GCC unroll 4
    for (size_t at = line; at < line + (kRoughBlock / 2); at += kRoughLanes) {
      const RoughLanes change =
          hn::Add(hn::MulFixedPoint15(hn::Load(kRough, first + at), first_weight),
                  hn::MulFixedPoint15(hn::Load(kRough, second + at), second_weight));
      hn::Store(hn::Add(hn::Load(kRough, base + at), hn::Mul(hn::Min(change, most), sign)), kRough,
                sums + at);
    }
  }
}

HWY_INLINE size_t CountBelowOnTarget(std::span<const Rough> values, int limit) {
  const RoughLanes limits = LimitOf(limit);
  size_t count = 0;
  for (size_t at = 0; at < values.size(); at += kRoughBlock)
    count += hwy::PopCount(MarkBelow(&values[at], limits));
  return count;
}

// This is a binary search over the range of values, which needs no branch on the data.
int NthSmallestOnTarget(std::span<const Rough> values, size_t rank, int low, int high) {
  for (int step = static_cast<int>(std::bit_floor(static_cast<unsigned>(high - low))); step > 0;
       step /= 2) {
    low += step * static_cast<int>(CountBelowOnTarget(values, low + step) < rank);
  }
  return low;
}

Found FindBetweenOnTarget(std::span<const Rough> values, int low, int high,
                          std::span<uint32_t> places) {
  constexpr size_t kAtOnce = 4;
  const bool has_low = low > -kLargestRough;
  const RoughLanes lows = LimitOf(low);
  const RoughLanes highs = LimitOf(high);
  const size_t room = places.size() - kRoughBlock;
  Found found;
  for (uint32_t block = 0; block < values.size(); block += kRoughBlock) {
    __builtin_prefetch(values.data() + block + kRoughPrefetch);
    __builtin_prefetch(values.data() + block + kRoughPrefetch + (kRoughBlock / 2));
    const uint64_t below = has_low ? MarkBelow(&values[block], lows) : 0;
    uint64_t marks = MarkBelow(&values[block], highs) & ~below;
    uint32_t* out = &places[std::min(found.between, room)];
    found.below += hwy::PopCount(below);
    found.between += hwy::PopCount(marks);
    // Four places are written whether or not so many are marked, since a branch on their number
    // would be mispredicted. Later writes replace the spare ones.
    do {
#pragma GCC unroll 4
      for (size_t i = 0; i < kAtOnce; ++i, marks &= marks - 1) {
        *out++ = block + static_cast<uint32_t>(
                             hwy::Num0BitsBelowLS1Bit_Nonzero64(marks | (uint64_t{1} << 63U)));
      }
    } while (marks != 0);
  }
  return found;
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(RoughenOnTarget);
HWY_EXPORT(LargestRoughOnTarget);
HWY_EXPORT(AddRoughOnTarget);
HWY_EXPORT(CountBelowOnTarget);
HWY_EXPORT(NthSmallestOnTarget);
HWY_EXPORT(FindBetweenOnTarget);

int Roughen(std::span<const Ticks> exact, Rough* out) {
  return HWY_DYNAMIC_DISPATCH(RoughenOnTarget)(exact, out);
}

int LargestRough(std::span<const Rough> values) {
  return HWY_DYNAMIC_DISPATCH(LargestRoughOnTarget)(values);
}

void AddRough(std::span<Rough> out, const Rough* base, const RoughBlend& blend,
              Direction direction) {
  HWY_DYNAMIC_DISPATCH(AddRoughOnTarget)(out, base, blend, direction);
}

size_t CountBelow(std::span<const Rough> values, int limit) {
  return HWY_DYNAMIC_DISPATCH(CountBelowOnTarget)(values, limit);
}

int NthSmallest(std::span<const Rough> values, size_t rank, int low, int high) {
  return HWY_DYNAMIC_DISPATCH(NthSmallestOnTarget)(values, rank, low, high);
}

Found FindBetween(std::span<const Rough> values, int low, int high, std::span<uint32_t> places) {
  return HWY_DYNAMIC_DISPATCH(FindBetweenOnTarget)(values, low, high, places);
}

}  // namespace plimsoll
#endif
