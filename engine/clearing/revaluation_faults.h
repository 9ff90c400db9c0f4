#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/ledger.h"

namespace plimsoll {

// Why a code is revalued. A restore only works out the vectors of facts that stand, and so may
// cancel and settle nothing.
enum class Occasion : uint8_t { kRestore, kUpdate, kClearing };

// How a message names a position.
std::string PlaceOf(const HeldDeal& position);

// What could not be revalued. An amount too large for the sums is its code's own fault. Anything
// else, such as a missing fixing or instrument, is the market's, and would be met by any holder.
class RevaluationFaults {
 public:
  void Add(const std::string& place, const absl::Status& cause);  // ignores an OK one
  void Add(const std::string& place, const RevaluationFaults& more);

  bool empty() const { return by_cause_.empty(); }
  bool IsOfTheMarket() const;
  // Each cause once, with the first place by name that it was met in.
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
