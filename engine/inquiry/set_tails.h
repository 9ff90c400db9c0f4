#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// Describes the tail of each segment of a code's `results`, with at most `shown` scenarios each.
std::vector<SetTail> DescribeTails(const Market& market, std::span<const Ticks> results,
                                   size_t shown);

}  // namespace plimsoll
