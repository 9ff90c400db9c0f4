#pragma once

#include <absl/container/flat_hash_set.h>

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

// Requires at most WatchQuery::kMostLevels levels, each from 1 to 1,000 percent.
absl::Status CheckWarningLevels(const std::vector<Decimal>& levels);

// One watcher's view of a LimitFeed. It picks the accounts that the watcher asked for and may see,
// and marks the updates that cross its warning levels. The feed and the caller must outlive it. Not
// thread-safe.
class Subscription {
 public:
  static constexpr std::chrono::seconds kHeartbeat{1};

  static absl::StatusOr<std::unique_ptr<Subscription>> Open(LimitFeed& feed, const Caller& caller,
                                                            const WatchQuery& query);

  Subscription(LimitFeed& feed, const Caller& caller, const WatchQuery& query);
  Subscription(const Subscription&) = delete;
  Subscription& operator=(const Subscription&) = delete;
  ~Subscription() { --feed_.watchers_; }

  // The first call returns the current state of every account at once. A later call waits for
  // changes, and returns an empty list if there are none within kHeartbeat.
  absl::StatusOr<std::vector<LimitUpdate>> Next();

 private:
  void Take(size_t row, const LimitFeed::Entry& entry, std::vector<LimitUpdate>& out);

  LimitFeed& feed_;
  const Caller& caller_;
  const absl::flat_hash_set<AccountId> codes_;
  std::vector<Decimal> levels_;
  const bool alerts_only_;
  const bool call_alerts_;
  // This was the feed's sequence at the last read. It is empty before the first.
  std::optional<uint64_t> seen_;
  // For each row, the number of warning levels that its account had reached at the last read. A
  // margin call counts as one more than all the levels.
  std::vector<uint8_t> alerts_;
  // The total of flagged fills at the last read, for each row that has had any.
  absl::flat_hash_map<size_t, uint64_t> flagged_fills_;
  absl::flat_hash_set<size_t> of_member_;  // A token that names a member could see these rows.
};

}  // namespace plimsoll
