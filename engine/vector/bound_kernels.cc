#include "plimsoll/engine/vector/bound_kernels.h"

#include <bit>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/bound_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

constexpr size_t kBoundPrefetch = 1'024;  // The kernels prefetch this many elements ahead.

void AddUpBoundsOnTarget(std::span<float> out, const BoundParts& given) {
  constexpr hn::Rebind<Rough, decltype(kSteps)> kNarrow;
  const BoundParts parts = given;  // A copy cannot be changed by the stores below.
  float* const sums = out.data();
  for (size_t block = 0; block < out.size(); block += kBoundBlock) {
    __builtin_prefetch(parts.rough + block + kBoundPrefetch);
    if (parts.unposted != nullptr) {
      __builtin_prefetch(parts.unposted + block + kBoundPrefetch);
      __builtin_prefetch(parts.unposted + block + kBoundPrefetch + (kBoundBlock / 2));
    }
#pragma GCC unroll 4
    for (size_t at = block; at < block + kBoundBlock; at += kFloatLanes) {
      const auto rough = hn::PromoteTo(kSteps, hn::LoadU(kNarrow, parts.rough + at));
      FloatLanes sum = hn::Mul(hn::ConvertTo(kFloats, rough), SplatFloat(parts.rough_step));
      if (parts.unposted != nullptr) {
        sum = PlusProduct(sum, hn::ConvertTo(kFloats, hn::LoadU(kSteps, parts.unposted + at)),
                          SplatFloat(parts.unposted_step));
      }
      if (parts.trial != nullptr) {
        sum = hn::Add(
            sum, hn::Min(hn::LoadU(kFloats, parts.trial + at), SplatFloat(parts.most_of_trial)));
      }
      hn::StoreU(sum, kFloats, sums + at);
    }
  }
}

void BlendInFloatsOnTarget(std::span<float> out, const Blend& blend, size_t begin) {
  constexpr hn::Rebind<float, decltype(kReals)> kNarrow;
  for (size_t at = 0; at < out.size(); at += kLanes) {
    RealLanes sum = hn::Zero(kReals);
    for (const Blend::Term& term : blend.used())
      sum = hn::Add(sum, hn::Mul(Splat(term.weight), hn::Load(kReals, term.changes + begin + at)));
    hn::StoreU(hn::DemoteTo(kNarrow, sum), kNarrow, &out[at]);
  }
}

void FoldToLowestOnTarget(std::span<const float> values, std::span<float> lowest) {
  for (size_t block = 0; block < lowest.size(); block += kBoundBlock) {
    std::array<FloatLanes, kBoundBlock / kFloatLanes> least;
    least.fill(SplatFloat(kNoBound));
    for (size_t at = block; at < values.size(); at += lowest.size()) {
#pragma GCC unroll 4
      for (size_t r = 0; r < least.size(); ++r)
        least[r] = hn::Min(least[r], hn::LoadU(kFloats, &values[at + (r * kFloatLanes)]));
    }
#pragma GCC unroll 4
    for (size_t r = 0; r < least.size(); ++r)
      hn::StoreU(least[r], kFloats, &lowest[block + (r * kFloatLanes)]);
  }
}

// Returns a bit for each value of a block, set if it is below `limit`. The first value has the
// lowest bit.
HWY_INLINE uint32_t MarkBoundsBelow(const float* block, FloatLanes limit) {
  uint32_t marks = 0;
#pragma GCC unroll 4
  for (size_t at = 0; at < kBoundBlock; at += kFloatLanes) {
    uint64_t bits = 0;
    hn::StoreMaskBits(kFloats, hn::Lt(hn::LoadU(kFloats, block + at), limit),
                      reinterpret_cast<uint8_t*>(&bits));
    marks |= static_cast<uint32_t>(bits << at);
  }
  return marks;
}

// Floats sort as these numbers do, and neighbouring floats have neighbouring numbers.
int64_t OrdinalOf(float value) {
  const auto bits = std::bit_cast<int32_t>(value);
  return bits >= 0 ? bits : -int64_t{bits & std::numeric_limits<int32_t>::max()};
}

float FloatOf(int64_t ordinal) {
  const auto size = std::bit_cast<float>(static_cast<int32_t>(std::abs(ordinal)));
  return ordinal >= 0 ? size : -size;
}

// This is a binary search over the floats themselves, so no outlier can slow it much.
Bracket BracketRankOnTarget(std::span<const float> values, size_t rank, int bits) {
  FloatLanes least = SplatFloat(kNoBound);
  FloatLanes most = SplatFloat(-kNoBound);
  for (size_t at = 0; at < values.size(); at += kFloatLanes) {
    const FloatLanes lanes = hn::LoadU(kFloats, &values[at]);
    least = hn::Min(least, lanes);
    most = hn::IfThenElse(hn::Lt(lanes, SplatFloat(kNoBound)), hn::Max(most, lanes), most);
  }
  int64_t low = OrdinalOf(hn::GetLane(hn::MinOfLanes(kFloats, least)));
  int64_t high = OrdinalOf(hn::GetLane(hn::MaxOfLanes(kFloats, most)));
  const int64_t near_enough = int64_t{1} << (std::numeric_limits<float>::digits - 1 - bits);
  while (high - low > near_enough) {
    const int64_t middle = (low + high) / 2;
    const FloatLanes limit = SplatFloat(FloatOf(middle));
    size_t below = 0;
    for (size_t at = 0; at < values.size(); at += kBoundBlock)
      below += hwy::PopCount(MarkBoundsBelow(&values[at], limit));
    // Arithmetic takes the place of a branch, which would be mispredicted half the time.
    const auto too_few = static_cast<int64_t>(below < rank);
    low += too_few * (middle - low);
    high = middle + (too_few * (high - middle));
  }
  return {FloatOf(low), FloatOf(high)};
}

size_t FindBelowOnTarget(std::span<const float> values, float limit, std::span<uint32_t> places) {
  constexpr size_t kAtOnce = 2;
  const FloatLanes limits = SplatFloat(limit);
  const size_t room = places.size() - kBoundBlock;
  size_t count = 0;
  for (uint32_t block = 0; block < values.size(); block += kBoundBlock) {
    uint32_t marks = MarkBoundsBelow(&values[block], limits);
    uint32_t* out = &places[std::min(count, room)];
    count += hwy::PopCount(marks);
    // Two places are written whether or not so many are marked, since a branch on their number
    // would be mispredicted. Later writes replace the spare ones.
    do {
#pragma GCC unroll 2
      for (size_t i = 0; i < kAtOnce; ++i, marks &= marks - 1) {
        *out++ =
            block + static_cast<uint32_t>(hwy::Num0BitsBelowLS1Bit_Nonzero32(marks | 1U << 31U));
      }
    } while (marks != 0);
  }
  return count;
}

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(AddUpBoundsOnTarget);
HWY_EXPORT(BlendInFloatsOnTarget);
HWY_EXPORT(FoldToLowestOnTarget);
HWY_EXPORT(BracketRankOnTarget);
HWY_EXPORT(FindBelowOnTarget);

void AddUpBounds(std::span<float> out, const BoundParts& parts) {
  HWY_DYNAMIC_DISPATCH(AddUpBoundsOnTarget)(out, parts);
}

void BlendInFloats(std::span<float> out, const Blend& blend, size_t begin) {
  HWY_DYNAMIC_DISPATCH(BlendInFloatsOnTarget)(out, blend, begin);
}

void FoldToLowest(std::span<const float> values, std::span<float> lowest) {
  HWY_DYNAMIC_DISPATCH(FoldToLowestOnTarget)(values, lowest);
}

Bracket BracketRank(std::span<const float> values, size_t rank, int bits) {
  return HWY_DYNAMIC_DISPATCH(BracketRankOnTarget)(values, rank, bits);
}

size_t FindBelow(std::span<const float> values, float limit, std::span<uint32_t> places) {
  return HWY_DYNAMIC_DISPATCH(FindBelowOnTarget)(values, limit, places);
}

}  // namespace plimsoll
#endif
