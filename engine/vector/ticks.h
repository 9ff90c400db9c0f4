#pragma once

#include <cmath>
#include <cstdint>

#include "plimsoll/engine/core/money.h"

// The vector folder does the arithmetic on risk vectors. A risk vector has one number for each
// scenario: the change in value of a position if that scenario happens.
//
//   ticks.h           the unit of an exact vector
//   blend.h           a deal's vector, as a weighted sum of unit vectors
//   vector_pool.h     aligned memory for vectors
//   curve_kernels.h   pricing cash flows in every scenario at once
//   option_kernels.h  pricing options in the same way
//   risk_kernels.h    adding to an exact vector, and finding its tail
//   rough_kernels.h   searching the 16-bit copies that the pruned check reads
//   formula.h         how to value a deal in any one scenario, which formula_kernels.h does
//   estimate.h        cheap bounds on that value, which estimate_kernels.h works out
//   bound_kernels.h   searching such bounds
//   grid_kernels.h    checking an order on a grid of prices and volatilities
//   tail.h            value at risk and expected shortfall, from a tail
//
// A kernel is a loop that Highway compiles for each instruction set, choosing one at run time.
// docs/pruned-check.md shows how an order check uses them.
namespace plimsoll {

// A tick is a ten-thousandth of the base currency; it is not an exchange's price step. Exact
// vectors hold whole ticks, so their sums do not depend on the order of adding, and a cancellation
// restores them to the bit. Ticks are never sent or stored.
using Ticks = int64_t;

inline constexpr int64_t kTicksPerUnit = 10'000;
inline constexpr int64_t kNanosPerTick = Decimal::kNanosPerUnit / kTicksPerUnit;

// A code's gross size is the sum of the largest amounts that each of its holdings can reach. It may
// be at most this, 10^14 of the base currency, so that no sum of ticks overflows.
inline constexpr Ticks kLargestGross = 1'000'000'000'000'000'000;

// Rounds to the nearest tick, with ties to even, exactly as the kernels do.
inline Ticks RoundTicks(double ticks) { return std::llrint(ticks); }

constexpr Money ToMoney(Int128 ticks) { return Money(Decimal::FromNanos(ticks * kNanosPerTick)); }

}  // namespace plimsoll
