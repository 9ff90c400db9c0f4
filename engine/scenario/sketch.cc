#include "plimsoll/engine/scenario/sketch.h"

#include <algorithm>
#include <cmath>

namespace plimsoll {
namespace {

constexpr size_t kThickestRoughTail = 8;  // The tail may be at most an eighth of the segment.

}  // namespace

RoughLayout::RoughLayout(const Layout& layout) {
  size_t covered = 0;
  for (const Segment& segment : layout.segments) {
    Part& part = parts.emplace_back();
    const size_t rank = segment.measure.rank();
    if (segment.count < kShortestRoughSegment || rank * kThickestRoughTail > segment.count)
      continue;
    part = {length, RoundUpToBlock(segment.count), list_length, RoundUpToBlock((3 * rank) + 32)};
    length += part.count;
    list_length += part.list_room;
    if (covered < segment.begin) exact_only.push_back({covered, segment.begin});
    covered = segment.begin + RoundUpToLine(segment.count);
  }
  if (covered < layout.kept_length) exact_only.push_back({covered, layout.kept_length});
}

UnitSketch::UnitSketch(const Layout& layout, const RoughLayout& rough, const double* changes,
                       VectorPool::Vector<Ticks> memory)
    : storage(std::move(memory)) {
  auto* out = reinterpret_cast<Rough*>(storage.get());
  std::fill_n(out, rough.length, 0);
  for (size_t i = 0; i < layout.segments.size(); ++i) {
    const std::span exact(changes + layout.segments[i].begin, layout.segments[i].count);
    Extent& extent = extents.emplace_back();
    for (const double change : exact) {
      extent.lowest = std::min(extent.lowest, change);
      extent.highest = std::max(extent.highest, change);
    }
    extent.step = std::max({-extent.lowest, extent.highest, 1e-200}) / kLargestRough;
    largest = std::max({largest, -extent.lowest, extent.highest});
    if (!rough.parts[i].is_rough()) continue;
    std::ranges::transform(exact, out + rough.parts[i].begin, [&](double change) {
      return static_cast<Rough>(std::lrint(change / extent.step));
    });
  }
}

}  // namespace plimsoll
