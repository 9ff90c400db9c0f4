#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "plimsoll/server/common/limit_update.h"

namespace plimsoll {

// Remembers what a watch has reported, in order to fill the gap that a broken stream leaves. A new
// stream repeats the alerts that stand. It does not say which alerts have eased during the break,
// or which accounts have gone. This class adds those kEased and kEnded events.
class ReportedLimits {
 public:
  // In a cluster a code that is missing from every shard is only on its way between two.
  ReportedLimits(bool alerts_only, bool in_cluster, bool call_alerts = false)
      : alerts_only_(alerts_only), in_cluster_(in_cluster), call_alerts_(call_alerts) {}

  // Says whether the next stream must carry every account, even for a watch of alerts. A stream of
  // alerts alone would leave out an account whose alert has ended during the break.
  bool NeedsEveryAccount() const { return !alerts_only_ || has_reported_; }
  bool has_reported() const { return has_reported_; }

  // Turns a stream's updates into those to report. `is_first_list` is true for the first updates of
  // a stream, which have every account if NeedsEveryAccount() was true when the stream was opened.
  std::vector<LimitUpdate> Report(std::vector<LimitUpdate> updates, bool is_first_list);
  // A new stream has only the open calls. This adds to its first list those of `calls` that have
  // ended since the watch began, and Report then drops those that it has told of before.
  void AddEndedCalls(const std::vector<CallRecord>& calls,
                     std::vector<LimitUpdate>& first_list) const;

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
  const bool call_alerts_;
  const UtcTime began_ = UtcNow();
  bool has_reported_ = false;
  absl::flat_hash_set<std::pair<AccountId, uint64_t>> ended_calls_;
  // With `alerts_only_`, only the accounts that have an alert are kept.
  absl::flat_hash_map<AccountId, Reported> reported_;
};

}  // namespace plimsoll
