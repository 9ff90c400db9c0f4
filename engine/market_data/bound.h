#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// One side of a price limit, a range or a corridor. It only ever moves outward.
enum class Bound : uint8_t { kLower, kUpper };

constexpr Names<Bound, 2> NamesOf(Bound /*tag*/) {
  return {{{Bound::kLower, "down"}, {Bound::kUpper, "up"}}};
}

// What a shift moves: a commodity's prices or its swap rates.
enum class ShiftKind : uint8_t { kPrice, kSwap };

constexpr Names<ShiftKind, 2> NamesOf(ShiftKind /*tag*/) {
  return {{{ShiftKind::kPrice, "price"}, {ShiftKind::kSwap, "swap"}}};
}

}  // namespace plimsoll
