#pragma once

#include <cmath>
#include <cstdint>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// Risk vectors hold whole ticks, so that their sums are exact. The scale stays inside the engine.
using Ticks = int64_t;

inline constexpr int64_t kTicksPerUnit = 10'000;
inline constexpr int64_t kNanosPerTick = Decimal::kNanosPerUnit / kTicksPerUnit;

// The most that one code may hold, each item counted at its largest: 10^14 of the base currency.
inline constexpr Ticks kLargestGross = 1'000'000'000'000'000'000;

// To the nearest, ties to even, exactly as the kernels round.
inline Ticks RoundTicks(double ticks) { return std::llrint(ticks); }

constexpr Money ToMoney(Int128 ticks) { return Money(Decimal::FromNanos(ticks * kNanosPerTick)); }

}  // namespace plimsoll
