#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// A Bound is one side of a price limit, a range or a corridor. A bound is only ever moved outward,
// so each is named by its direction.
enum class Bound : uint8_t { kLower, kUpper };

constexpr Names<Bound, 2> NamesOf(Bound /*tag*/) {
  return {{{Bound::kLower, "down"}, {Bound::kUpper, "up"}}};
}

}  // namespace plimsoll
