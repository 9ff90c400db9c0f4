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

// A segment is a run of scenarios over which one measure is taken: a whole set, one group of a set,
// or one term of the event add-on. It starts on a cache line.
struct Segment {
  SetKind set;
  size_t begin;
  size_t count;
  TailMeasure measure;
};

// This counts the groups of the two simulated sets, the hypothetical set, the expert events, and
// each currency's events.
inline constexpr size_t kMostSegments = (2 * kMostGroups) + 2 + kMostEventCurrencies;

// The concentration add-on is charged on a position's volume, which is its sensitivity to a
// currency or a curve. A probe measures it from two places of a unit vector:
//
//   volume = (changes[up] - changes[down]) x scale
//
// For a currency they have its rate 1% up and 1% down, and the volume is the delta in units of that
// currency. For a curve they have it one basis point up and unchanged, and the volume is the PV01.
struct VolumeProbe {
  size_t up;
  size_t down;
  double scale;
  std::vector<ConcentrationLevel> levels;
  // This is 1 plus the levels' rates, so it bounds both a unit of volume and the charge on it. A
  // deal's volume counts toward kLargestGross at this weight.
  double weight;
};

// The Layout says what each place of a risk vector stands for:
//
//   | segments | extra scenarios | today | the probes' places |
//   0          extra_begin       kept_length                  length
//
// A code's vector has only the first `kept_length` places, and a unit vector has them all. Each
// part up to `kept_length` is padded to a cache line, as is the end. Padding holds today's market,
// so its changes are zero.
struct Layout {
  std::vector<Segment> segments;
  size_t extra_begin = 0;
  size_t kept_length = 0;
  std::vector<VolumeProbe> volumes;
  size_t today = 0;  // This place holds today's market, with nothing shifted.
  size_t length = 0;
  EventBasis event_basis = EventBasis::kChange;
};

}  // namespace plimsoll
