#pragma once

#include <cstdint>
#include <span>

#include "plimsoll/engine/vector/blend.h"

namespace plimsoll {

// The floor for any check that looks at every scenario: one vectorised read of a code's vector and
// of an order's two. Returns the exclusive or of all their words, so that nothing can be skipped.
uint64_t StreamRead(std::span<const Ticks> code, const double* first, const double* second);

}  // namespace plimsoll
