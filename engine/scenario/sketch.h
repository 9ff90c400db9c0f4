#pragma once

#include <vector>

#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/vector/rough_kernels.h"
#include "plimsoll/engine/vector/vector_pool.h"

// This header has what the pruned check prepares for each market, so that it need read only a few
// scenarios of an order. docs/pruned-check.md explains the terms.
namespace plimsoll {

inline constexpr size_t kShortestRoughSegment = 256;

// The RoughLayout says where each segment lies in a rough vector, and where its shortlist lies
// among a code's. Pruning pays only for a segment of at least 256 scenarios whose tail is at most
// an eighth of it. Any other segment has no place, and is read in full.
struct RoughLayout {
  struct Part {
    bool is_rough() const { return count > 0; }

    size_t begin = 0;
    size_t count = 0;  // It includes the padding, and is zero for a segment with no place.
    size_t list_begin = 0;
    size_t list_room = 0;  // The shortlist may hold this many scenarios.
  };
  struct Range {
    size_t begin;
    size_t end;
  };

  explicit RoughLayout(const Layout& layout);

  std::vector<Part> parts;        // There is one for each segment of the Layout.
  std::vector<Range> exact_only;  // These ranges of a code's exact vector have no rough copy.
  size_t length = 0;              // A rough vector has this many elements.
  size_t list_length = 0;         // All the shortlists together have this many.
};

// A UnitSketch is a unit vector's 16-bit copy, with its lowest and highest change in each segment.
// The extremes bound an order's largest loss without reading any scenario.
struct UnitSketch {
  struct Extent {
    double lowest = 0;   // It is never above zero.
    double highest = 0;  // It is never below zero.
    double step = 0;     // A change is about its 16-bit copy times this.
  };

  // `changes` is the unit vector, which must be finite. `memory` must have room for rough.length
  // 16-bit values.
  UnitSketch(const Layout& layout, const RoughLayout& rough, const double* changes,
             VectorPool::Vector<Ticks> memory);

  // Returns the 16-bit copy, which is arranged by the RoughLayout.
  const Rough* values() const { return reinterpret_cast<const Rough*>(storage.get()); }

  VectorPool::Vector<Ticks> storage;
  std::vector<Extent> extents;  // There is one for each segment of the Layout.
  double largest = 0;           // This is the largest absolute change in any segment.
};

}  // namespace plimsoll
