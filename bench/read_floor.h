#pragma once

#include <span>
#include <vector>

#include "plimsoll/bench/reference_load.h"
#include "plimsoll/engine/markets/otc/otc_exposure.h"

namespace plimsoll {

// The vectors that a standard order's check reads: its code's, and its own two.
struct CheckedVectors {
  const OtcExposure* code;
  Contribution order;
};

// The book must be on the load's market, and nothing may change it meanwhile.
absl::StatusOr<std::vector<CheckedVectors>> FindVectors(const ReferenceLoad& load,
                                                        std::span<const Order> orders);

// Times one read of each order's vectors. No check that looks at every scenario can be faster.
absl::Status TimeReads(std::span<const CheckedVectors> all, std::vector<double>& microseconds);

}  // namespace plimsoll
