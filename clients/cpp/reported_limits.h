#pragma once

#include <absl/container/flat_hash_map.h>

#include "plimsoll/server/common/limit_update.h"

namespace plimsoll {

// What the reader of a watch has been told. A new stream knows nothing of that: it repeats the
// alerts that stand, but does not say which have eased, or which accounts have gone. This adds
// those events, so that the reader's picture is true after a break.
class ReportedLimits {
 public:
  // In a cluster a code that is missing from every shard is only on its way between two.
  ReportedLimits(bool alerts_only, bool in_cluster)
      : alerts_only_(alerts_only), in_cluster_(in_cluster) {}

  // A stream of alerts alone would leave out an account whose alert has ended during the break.
  bool NeedsEveryAccount() const { return !alerts_only_ || !reported_.empty(); }

  // Turns a stream's updates into the reader's. `is_first_list` is true of a stream's first, which
  // have every account if NeedsEveryAccount() held when it was opened.
  std::vector<LimitUpdate> Report(std::vector<LimitUpdate> updates, bool is_first_list);

 private:
  struct Reported {
    AccountId code;
    bool margin_call = false;
    std::optional<Decimal> warning;
  };

  std::vector<LimitUpdate> EndingsOfMissing(const std::vector<LimitUpdate>& all) const;
  void Note(LimitUpdate& update);

  const bool alerts_only_;
  const bool in_cluster_;
  absl::flat_hash_map<AccountId, Reported>
      reported_;  // with `alerts_only_`, only the alerts that stand
};

}  // namespace plimsoll
