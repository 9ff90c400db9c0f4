#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <condition_variable>
#include <deque>
#include <shared_mutex>
#include <thread>

#include "plimsoll/server/feed/limit_history.h"
#include "plimsoll/server/feed/sampler.h"

namespace plimsoll {

// The latest limit of every account, for any number of readers. One thread looks at the book, so a
// reader never takes a code's lock, and has no queue to fall behind in. Thread-safe.
class LimitFeed {
 public:
  static constexpr std::chrono::milliseconds kInterval{100};
  static constexpr size_t kRefusalsKept = 30;

  struct Refused {
    UtcTime time;
    RecentRefusals::Refusal refusal;
  };
  struct Summary {
    uint64_t market_version = 0;
    UtcTime market_since;
    size_t codes = 0;
    size_t margin_calls = 0;
    size_t watchers = 0;
  };

  // One that keeps no history looks only while it is watched. The book must outlive it.
  LimitFeed(const Book& book, std::vector<Decimal> warn_at, bool keeps_history);

  const Book& book() const { return book_; }
  const std::vector<Decimal>& warn_at() const { return warn_at_; }

  void Refresh();  // now, and not at the next interval
  void Close();    // ends every wait

  // Of a code.
  std::vector<LimitHistory::Point> History(const AccountId& code) const;
  std::vector<Refused> Refusals(const AccountId& code) const;  // the newest first
  Summary Summarise() const;

 private:
  friend class Subscription;

  struct Entry {
    uint64_t sequence = 0;
    LimitUpdate update;
  };
  struct CodeHistory {
    LimitHistory history;
    std::deque<Refused> refusals;
  };

  // Waits for something after `seen`, and gives the sequence that it has got to.
  absl::StatusOr<uint64_t> ReadAfter(
      uint64_t seen, std::chrono::steady_clock::time_point deadline,
      absl::FunctionRef<void(size_t row, const LimitUpdate&)> take) const;

  const Book& book_;
  const std::vector<Decimal> warn_at_;
  const bool keeps_history_;
  std::atomic<size_t> watchers_ = 0;
  std::mutex sampler_mutex_;
  Sampler sampler_;

  mutable std::shared_mutex mutex_;  // of all below
  mutable std::condition_variable_any changed_;
  bool closed_ = false;
  uint64_t sequence_ = 0;
  std::vector<Entry> rows_;
  absl::flat_hash_map<AccountId, CodeHistory> histories_;
  uint64_t market_version_ = 0;
  UtcTime market_since_;
  std::jthread sampling_;
};

}  // namespace plimsoll
