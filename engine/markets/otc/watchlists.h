#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/scenario/sketch.h"
#include "plimsoll/engine/vector/bound_kernels.h"

namespace plimsoll {

// Some scenarios of a segment in ascending order, each with a low and a high bound on its result.
// Each array is padded to a kBoundBlock.
struct BoundedScenarios {
  void Pad() const {
    std::fill(lows + count, lows + RoundUpToBoundBlock(count), kNoBound);
    std::fill(highs + count, highs + RoundUpToBoundBlock(count), kNoBound);
  }

  uint32_t* places = nullptr;
  float* lows = nullptr;
  float* highs = nullptr;
  size_t count = 0;
};

// A code's worst scenarios in each long segment. A watchlist is a shortlist for orders that are not
// standard: it has every scenario whose low bound is below a ceiling.
class Watchlists {
 public:
  struct Summary {
    uint32_t count = 0;
    float ceiling = 0;
    Bracket edge{};  // The edge of the tail lies in here, to within the bounds' own error.
  };

  // The layout must outlive the lists.
  explicit Watchlists(const RoughLayout& layout)
      : layout_(&layout),
        summaries_(layout.parts.size()),
        places_(layout.list_length),
        bounds_(2 * layout.list_length) {}

  static size_t BytesIn(const RoughLayout& layout) {
    return (layout.parts.size() * sizeof(Summary)) +
           (layout.list_length * (sizeof(uint32_t) + (2 * sizeof(float))));
  }

  Summary& SummaryOf(size_t segment) { return summaries_[segment]; }
  BoundedScenarios Of(size_t segment) {
    const RoughLayout::Part& part = layout_->parts[segment];
    float* const lows = &bounds_[2 * part.list_begin];
    return {&places_[part.list_begin], lows, lows + part.list_room, summaries_[segment].count};
  }

  [[gnu::always_inline]] void Prefetch(size_t segment) const {
    const RoughLayout::Part& part = layout_->parts[segment];
    __builtin_prefetch(summaries_.data());
    // A list is usually about three quarters full.
    const size_t bytes = std::min<size_t>(part.list_room * sizeof(float) * 3 / 4, 2'048);
    PrefetchBytes(bounds_.data() + (2 * part.list_begin), bytes);
    PrefetchBytes(bounds_.data() + (2 * part.list_begin) + part.list_room, bytes);
    PrefetchBytes(places_.data() + part.list_begin, bytes);
  }

 private:
  const RoughLayout* layout_;
  std::vector<Summary> summaries_;
  std::vector<uint32_t> places_;
  std::vector<float> bounds_;
};

}  // namespace plimsoll
