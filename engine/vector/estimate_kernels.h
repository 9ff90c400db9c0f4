#pragma once

#include <cstdint>
#include <span>

#include "plimsoll/engine/vector/estimate.h"
#include "plimsoll/engine/vector/risk_kernels.h"

// These kernels work out an OrderEstimate's bounds. Each reads its columns from the element
// `begin`, and writes its outputs from their start. Every length is a multiple of kEstimateBlock.
// They do not allocate.
namespace plimsoll {

inline constexpr size_t kEstimateBlock = 32;

constexpr size_t RoundUpToEstimateBlock(size_t count) {
  return (count + kEstimateBlock - 1) / kEstimateBlock * kEstimateBlock;
}

// `highs` may be null.
void FindBounds(const OrderEstimate& estimate, const float* const* columns, size_t begin,
                std::span<float> lows, float* highs);

// Adds an open order's bounds to the sums of a code's, or subtracts them, which undoes adding
// exactly. Only losses count. They are rounded outward to whole steps of 2^shift ticks. `fall`
// must bound the order's loss; no low bound goes beyond it. The caller must see that no sum
// overflows.
void PostBounds(const OrderEstimate& estimate, const float* const* columns, size_t begin,
                float fall, int shift, Direction direction, std::span<int32_t> lows,
                int32_t* highs);

}  // namespace plimsoll
