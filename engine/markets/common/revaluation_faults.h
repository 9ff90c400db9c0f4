#pragma once

#include <map>
#include <string>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/markets/common/holdings.h"

namespace plimsoll {

// How a message names a deal, as in: trade "t1".
std::string LabelOf(const HeldDeal& held);

// The holdings that could not be revalued, grouped by cause. An amount that is too large for the
// sums is the fault of its own code. Any other cause, such as a missing fixing or instrument, is a
// fault of the market data, and every holder would meet it.
class RevaluationFaults {
 public:
  // Does nothing if `cause` is OK.
  void Add(const std::string& place, const absl::Status& cause);
  void Add(const std::string& place, const RevaluationFaults& more);

  bool empty() const { return by_cause_.empty(); }
  bool IsOfTheMarket() const;
  // Lists each cause once, with the first place, in alphabetical order, where it was met.
  absl::Status ToStatus() const;

 private:
  struct Met {
    absl::Status cause;
    std::string first_place;
    size_t count = 0;
  };

  void Add(Met met);

  std::map<std::string, Met> by_cause_;
};

}  // namespace plimsoll
