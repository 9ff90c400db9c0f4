#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// One side of a price limit, a range or a corridor. It only ever moves outward.
enum class Bound : uint8_t { kLower, kUpper };

constexpr Names<Bound, 2> NamesOf(Bound /*tag*/) {
  return {{{Bound::kLower, "down"}, {Bound::kUpper, "up"}}};
}

}  // namespace plimsoll
