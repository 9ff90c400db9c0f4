#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

// The check as anyone would first write it: Eigen sums of doubles, then nth_element for each set.
// It is handed the order's vectors and weights, and allocates nothing.
class PlainCheck {
 public:
  struct Code {
    double value = 0;
    std::vector<double> changes;
    std::vector<double> volumes;
  };

  // The layout must measure by `var` or `worst`, with no groups.
  explicit PlainCheck(const Layout& layout) : layout_(layout), sums_(layout.kept_length) {}

  // The limit of a code that has no open order, with this one open.
  double LimitAfter(const Code& code, const Contribution& order);

 private:
  const Layout& layout_;
  std::vector<double> sums_;
};

}  // namespace plimsoll
