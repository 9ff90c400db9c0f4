#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// The check as anyone would first write it: Eigen sums of doubles, then nth_element for each set.
// It is handed the order's vectors and weights, and allocates nothing.
class PlainCheck {
 public:
  struct Volume {
    double held = 0;
    double raising = 0;
    double lowering = 0;
  };
  struct Code {
    double value = 0;
    std::vector<double> changes;
    std::vector<Volume> volumes;
  };
  enum class Step : uint8_t { kPlace, kCancel, kFill };

  static Code CodeOf(const Book& book, const AccountId& id);

  // The layout must measure by `var` or `worst`, with no groups.
  explicit PlainCheck(const Layout& layout) : layout_(layout), sums_(layout.kept_length) {}

  // Returns the code's limit with this order open.
  double LimitAfter(const Code& code, const Contribution& order);
  // Applies the step to the code, and returns its new limit.
  double Apply(Code& code, const Contribution& order, Step step);

 private:
  double LimitOfSums(double value, std::span<const Volume> volumes);
  void AddVolumes(std::span<Volume> volumes, const Contribution& order, Step step) const;

  const Layout& layout_;
  std::vector<double> sums_;
  std::vector<Volume> volumes_;
};

}  // namespace plimsoll
