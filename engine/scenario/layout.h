#pragma once

#include <vector>

#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/engine/vector/tail.h"

namespace plimsoll {

enum class SetKind : uint8_t { kHistorical, kFhs, kHypothetical, kEvent };

constexpr Names<SetKind, 4> NamesOf(SetKind /*tag*/) {
  return {{{SetKind::kHistorical, "historical"},
           {SetKind::kFhs, "fhs"},
           {SetKind::kHypothetical, "hypothetical"},
           {SetKind::kEvent, "event"}}};
}

// Scenarios that one measure is taken over: a set, one of its groups, or a term of the event
// add-on. It starts on a cache line.
struct Segment {
  SetKind set;
  size_t begin;
  size_t count;
  TailMeasure measure;
};

inline constexpr size_t kMostSegments = (2 * kMostGroups) + 2 + kMostEventCurrencies;

// A concentration volume is (dV(up) - dV(down)) x scale.
struct VolumeProbe {
  size_t up;
  size_t down;
  double scale;
  std::vector<ConcentrationLevel> levels;
  double weight;  // the most that a unit of volume can cost, and at least 1
};

// Where everything lies in a vector. A code keeps the first `kept_length` elements; unit vectors
// go on with the probes and today's market. Padding holds today's market too.
struct Layout {
  std::vector<Segment> segments;
  size_t extra_begin = 0;
  size_t kept_length = 0;
  std::vector<VolumeProbe> volumes;
  size_t today = 0;
  size_t length = 0;
  EventBasis event_basis = EventBasis::kChange;
};

}  // namespace plimsoll
