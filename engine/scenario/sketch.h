#pragma once

#include <vector>

#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/vector/rough_kernels.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

// Where each segment lies in a rough vector. Only a long one with a thin tail is worth a place.
struct RoughLayout {
  struct Part {
    bool is_rough() const { return count > 0; }

    size_t begin = 0;
    size_t count = 0;  // with its padding
    size_t list_begin = 0;
    size_t list_room = 0;  // for its shortlist
  };
  struct Range {
    size_t begin;
    size_t end;
  };

  explicit RoughLayout(const Layout& layout);

  std::vector<Part> parts;        // by segment
  std::vector<Range> exact_only;  // all the rest of a code's vector
  size_t length = 0;
  size_t list_length = 0;
};

// What is known in advance about a unit vector.
struct UnitSketch {
  struct Extent {
    double lowest = 0;  // these two have zero between them
    double highest = 0;
    double step = 0;  // of the rough values
  };

  // The changes must be finite, and `memory` hold the rough layout's length.
  UnitSketch(const Layout& layout, const RoughLayout& rough, const double* changes,
             VectorPool::Vector<Ticks> memory);

  const Rough* values() const { return reinterpret_cast<const Rough*>(storage.get()); }

  VectorPool::Vector<Ticks> storage;
  std::vector<Extent> extents;  // by segment
  double largest = 0;           // in size, over them all
};

}  // namespace plimsoll
