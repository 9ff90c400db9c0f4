#include "plimsoll/engine/vector/risk_kernels.h"

#include <algorithm>
#include <bit>

#include "plimsoll/engine/core/status.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plimsoll/engine/vector/risk_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "plimsoll/engine/vector/lanes-inl.h"
#include "plimsoll/engine/vector/select-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plimsoll::HWY_NAMESPACE {
namespace {

// A reader gives a blend's results, one register at a time. This one reads a blend with no terms.
struct NoChange {
  void Prefetch(size_t /*at*/) const {}
  HWY_INLINE TickLanes operator()(size_t /*at*/) const { return hn::Zero(kTicks); }
};

// This reader is for the usual blend, which has one or two terms and is small enough for
// RoundSmall.
template <Counting kPosting>
struct ShortBlend {
  static bool Fits(const Blend& blend) { return blend.count <= 2 && blend.bound < 0x1p50; }

  HWY_INLINE void Prefetch(size_t at) const {
    __builtin_prefetch(first.changes + at);
    __builtin_prefetch(second.changes + at);
  }

  HWY_INLINE TickLanes operator()(size_t at) const {
    RealLanes sum = hn::Add(hn::Mul(Splat(first.weight), hn::Load(kReals, first.changes + at)),
                            hn::Mul(Splat(second.weight), hn::Load(kReals, second.changes + at)));
    if constexpr (kPosting == Counting::kLossesOnly) sum = hn::Min(sum, hn::Zero(kReals));
    return RoundSmall(sum);
  }

  Blend::Term first;
  Blend::Term second;
};

// This reader is for any other blend.
struct AnyBlend {
  void Prefetch(size_t /*at*/) const {}
  HWY_INLINE TickLanes operator()(size_t at) const {
    RealLanes sum = hn::Zero(kReals);
    for (size_t t = 0; t < blend->count; ++t) {
      const Blend::Term& term = blend->terms[t];
      sum = hn::Add(sum, hn::Mul(Splat(term.weight), hn::Load(kReals, term.changes + at)));
    }
    if (counting == Counting::kLossesOnly) sum = hn::Min(sum, hn::Zero(kReals));
    return hn::ConvertTo(kTicks, hn::Round(sum));
  }

  const Blend* blend;
  Counting counting;
};

// Calls `kernel` with the quickest reader that fits the blend.
template <typename Kernel>
HWY_INLINE auto WithReader(const Blend& blend, Counting counting, const Kernel& kernel) {
  if (blend.count == 0) return kernel(NoChange{});
  if (!ShortBlend<Counting::kWhole>::Fits(blend)) return kernel(AnyBlend{&blend, counting});
  const Blend::Term first = blend.terms[0];
  const Blend::Term second = blend.count == 2 ? blend.terms[1] : Blend::Term{first.changes, 0};
  if (counting == Counting::kWhole) return kernel(ShortBlend<Counting::kWhole>{first, second});
  return kernel(ShortBlend<Counting::kLossesOnly>{first, second});
}

// The kernels prefetch this far ahead. A code's vector is seldom in the cache, and the processor's
// own prefetching starts anew on every page.
constexpr size_t kPrefetchElements = 512;

struct PostKernel {
  template <typename Reader>
  void operator()(const Reader change) const {
    Ticks* const data = sums.data();
    const size_t count = sums.size();
    if (direction == Direction::kOn) {
      for (size_t at = begin; at < count; at += kLanes) {
        __builtin_prefetch(data + at + kPrefetchElements);
        hn::Store(hn::Add(hn::Load(kTicks, data + at), change(at)), kTicks, data + at);
      }
    } else {
      for (size_t at = begin; at < count; at += kLanes) {
        __builtin_prefetch(data + at + kPrefetchElements);
        hn::Store(hn::Sub(hn::Load(kTicks, data + at), change(at)), kTicks, data + at);
      }
    }
  }

  std::span<Ticks> sums;
  Direction direction;
  size_t begin;
};

// The tail is searched in blocks of 64 cache lines, so that one word has a bit for each line.
constexpr size_t kBlock = 64 * kLineElements;

constexpr size_t MostKept(size_t rank) { return (2 * rank) + 32; }
constexpr size_t BufferSize(size_t rank) { return MostKept(rank) + kBlock + (2 * kLineElements); }

template <typename Reader>
HWY_INLINE TickLanes Changed(const Ticks* sums, const Reader& change, size_t at) {
  return hn::Add(hn::Load(kTicks, sums + at), change(at));
}

// Returns a bit for each cache line, set if the line has a result below `limit`. The last line has
// the lowest bit. The loop has no branch on the data and no store, so its loads run far ahead.
template <typename Reader>
HWY_INLINE uint64_t MarkLines(const Ticks* sums, const Reader change, size_t begin, size_t end,
                              Ticks limit) {
  const TickLanes limits = hn::Set(kTicks, limit);
  uint64_t marks = 0;
  for (size_t line = begin; line < end; line += kLineElements) {
    __builtin_prefetch(sums + line + kPrefetchElements);
    change.Prefetch(line + (kPrefetchElements / 4));
    TickMask below = hn::FirstN(kTicks, 0);
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kLineElements; lane += kLanes) {
      below = hn::Or(below, hn::Lt(Changed(sums, change, line + lane), limits));
    }
    marks = (2 * marks) + (hn::AllFalse(kTicks, below) ? 0 : 1);
  }
  return marks;
}

// TailKernel keeps a threshold that is known to be at or above the tail's edge, and collects the
// results that are strictly below it. When it has too many, it lowers the threshold to the rank-th
// worst of them and drops the rest. Results equal to the threshold are never stored, so any number
// of ties fits in the buffer.
struct TailKernel {
  template <typename Reader>
  Tail operator()(const Reader change) const {
    Ticks* const kept = scratch.data();
    Ticks* const spare = kept + BufferSize(query.rank);
    Ticks threshold = query.ceiling;
    size_t count = 0;

    const size_t end = query.begin + query.count;
    const size_t lines_end = end - (query.count % kLineElements);
    for (size_t block = query.begin; block < lines_end; block += kBlock) {
      const size_t block_end = std::min(block + kBlock, lines_end);
      // Few lines have anything to keep, so they are found first and then read again.
      uint64_t marks = MarkLines(sums, change, block, block_end, threshold);
      const TickLanes limit = hn::Set(kTicks, threshold);
      for (; marks != 0; marks &= marks - 1) {
        const size_t line =
            block_end - (kLineElements * (1 + static_cast<size_t>(std::countr_zero(marks))));
#pragma GCC unroll 8
        for (size_t lane = 0; lane < kLineElements; lane += kLanes) {
          const TickLanes values = Changed(sums, change, line + lane);
          count += StoreChosen(values, hn::Lt(values, limit), kept + count);
        }
      }
      if (count > MostKept(query.rank)) count = LowerThreshold(kept, count, spare, threshold);
    }
    for (size_t at = lines_end; at < end; at += kLanes) {
      const TickLanes values = Changed(sums, change, at);
      const TickMask below = hn::Lt(values, hn::Set(kTicks, threshold));
      count += StoreChosen(values, hn::And(below, hn::FirstN(kTicks, end - at)), kept + count);
    }
    if (count >= query.rank) count = LowerThreshold(kept, count, spare, threshold);

    Int128 sum = Int128{threshold} * static_cast<int64_t>(query.rank - 1 - count);
    for (size_t i = 0; i < count; ++i) sum += kept[i];
    return {threshold, sum};
  }

  HWY_INLINE size_t LowerThreshold(Ticks* kept, size_t count, Ticks* spare,
                                   Ticks& threshold) const {
    threshold = Select(kept, count, query.rank, spare);
    return CopySide<Side::kBelow>(kept, count, threshold, kept);
  }

  const Ticks* sums;
  TailQuery query;
  std::span<Ticks> scratch;
};

void PostOnTarget(std::span<Ticks> sums, const Blend& blend, Counting counting, Direction direction,
                  size_t begin) {
  WithReader(blend, counting, PostKernel{sums, direction, begin});
}

Tail FindTailOnTarget(const Ticks* sums, const Blend& blend, Counting counting,
                      const TailQuery& query, std::span<Ticks> scratch) {
  return WithReader(blend, counting, TailKernel{sums, query, scratch});
}

struct LowestKernel {
  template <typename Reader>
  Ticks operator()(const Reader change) const {
    TickLanes lowest = hn::Set(kTicks, kNoCeiling);
    for (size_t at = 0; at < count; at += kLanes) {
      const TickLanes values = Changed(sums, change, begin + at);
      lowest = hn::IfThenElse(
          hn::And(hn::FirstN(kTicks, std::min(count - at, kLanes)), hn::Lt(values, lowest)), values,
          lowest);
    }
    return hn::GetLane(hn::MinOfLanes(kTicks, lowest));
  }

  const Ticks* sums;
  size_t begin;
  size_t count;
};

Ticks LowestOnTarget(const Ticks* sums, const Blend& blend, Counting counting, size_t begin,
                     size_t count) {
  return WithReader(blend, counting, LowestKernel{sums, begin, count});
}

int64_t Target() { return HWY_TARGET; }

}  // namespace
}  // namespace plimsoll::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plimsoll {

HWY_EXPORT(PostOnTarget);
HWY_EXPORT(FindTailOnTarget);
HWY_EXPORT(LowestOnTarget);
HWY_EXPORT(Target);

void Post(std::span<Ticks> sums, const Blend& blend, Counting counting, Direction direction,
          size_t begin) {
  HWY_DYNAMIC_DISPATCH(PostOnTarget)(sums, blend, counting, direction, begin);
}

size_t TailScratchSize(size_t rank) { return 2 * HWY_STATIC_DISPATCH(BufferSize)(rank); }

Tail FindTail(const Ticks* sums, const Blend& blend, Counting counting, const TailQuery& query,
              std::span<Ticks> scratch) {
  PLIMSOLL_CHECK(query.rank >= 1 && query.rank <= query.count);
  PLIMSOLL_CHECK(scratch.size() >= TailScratchSize(query.rank));
  return HWY_DYNAMIC_DISPATCH(FindTailOnTarget)(sums, blend, counting, query, scratch);
}

Ticks Lowest(const Ticks* sums, const Blend& blend, Counting counting, size_t begin, size_t count) {
  return HWY_DYNAMIC_DISPATCH(LowestOnTarget)(sums, blend, counting, begin, count);
}

std::string_view InstructionSet() { return hwy::TargetName(HWY_DYNAMIC_DISPATCH(Target)()); }

}  // namespace plimsoll
#endif
