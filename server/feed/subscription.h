#pragma once

#include <absl/container/flat_hash_set.h>

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/feed/limit_feed.h"

namespace plimsoll {

absl::Status CheckWarningLevels(const std::vector<Decimal>& levels);

// One reader's place in a feed. Not thread-safe. The feed and the caller must outlive it.
class Subscription {
 public:
  static constexpr std::chrono::seconds kHeartbeat{1};

  static absl::StatusOr<std::unique_ptr<Subscription>> Open(LimitFeed& feed, const Caller& caller,
                                                            const WatchQuery& query);

  Subscription(LimitFeed& feed, const Caller& caller, const WatchQuery& query);
  Subscription(const Subscription&) = delete;
  Subscription& operator=(const Subscription&) = delete;
  ~Subscription() { --feed_.watchers_; }

  // At once the first time, with all that there is. Then it waits for a change, and after a
  // heartbeat with none gives an empty list.
  absl::StatusOr<std::vector<LimitUpdate>> Next();

 private:
  void Take(size_t row, const LimitUpdate& latest, std::vector<LimitUpdate>& out);

  LimitFeed& feed_;
  const Caller& caller_;
  const absl::flat_hash_set<AccountId> codes_;
  std::vector<Decimal> levels_;
  const bool alerts_only_;
  std::optional<uint64_t> seen_;
  std::vector<uint8_t> alerts_;  // by row: the levels reached, and one more for a margin call
};

}  // namespace plimsoll
