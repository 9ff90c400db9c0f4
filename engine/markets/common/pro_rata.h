#pragma once

#include <cmath>
#include <utility>

#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

// Shares a charge on a net quantity among the holdings that make up that quantity. Each share is
// the step in a rounded running total, so the shares add up to the charge exactly.
class ProRata {
 public:
  ProRata(Int128 charge_in_ticks, Int128 whole) : charge_(charge_in_ticks), whole_(whole) {}

  Money Take(Int128 part) {
    if (charge_ == 0) return {};
    taken_ += part;
    const long double fraction =
        static_cast<long double>(taken_) / static_cast<long double>(whole_);
    const auto given =
        static_cast<Int128>(std::round(fraction * static_cast<long double>(charge_)));
    return ToMoney(given - std::exchange(given_, given));
  }

 private:
  Int128 charge_;
  Int128 whole_;
  Int128 taken_ = 0;
  Int128 given_ = 0;
};

}  // namespace plimsoll
