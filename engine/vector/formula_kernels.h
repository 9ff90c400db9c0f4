#pragma once

#include <span>

#include "plimsoll/engine/vector/formula.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

// One cache line of a vector, which is what the kernel below values at a time.
struct alignas(64) Line {
  std::array<double, kLineElements> values;
};

// Values a formula's legs in the `count` scenarios from `begin`, which must both be multiples of
// kLineElements. Leg i's changes go to changes[i], from its start. `discounts` needs a line for
// each of the formula's discount factors, and is left with those of the last line of scenarios.
void ValueLegs(const Formula& formula, const double* const* columns, size_t begin, size_t count,
               std::span<double* const> changes, Line* discounts);

}  // namespace plimsoll
