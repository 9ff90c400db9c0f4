#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <condition_variable>
#include <deque>
#include <shared_mutex>
#include <thread>

#include "plimsoll/server/feed/limit_history.h"
#include "plimsoll/server/feed/sampler.h"

// server/feed tells watchers how limits change, without slowing the orders. Every kInterval, the
// LimitFeed has its Sampler read the codes that have changed, and stores the latest update of each
// account in a table. Each watcher has a Subscription, which reads the rows that are new to it. For
// the monitor's charts, the feed can also keep a LimitHistory of each code.
namespace plimsoll {

// The latest limit of every account, for any number of watchers. They read its table and not the
// book, and have no queue: a slow one just skips to the latest figures. Thread-safe.
class LimitFeed {
 public:
  static constexpr std::chrono::milliseconds kInterval{100};
  // The feed keeps this many refusals for each code, and as many flagged fills.
  static constexpr size_t kRefusalsKept = 30;

  // A refused order, with the time at which the feed noticed it.
  struct Refused {
    UtcTime time;
    Refusal refusal;
  };
  struct Flagged {
    UtcTime time;
    FlaggedFill fill;
  };
  // Totals for the whole book, as of the last sample.
  struct Summary {
    uint64_t market_version = 0;
    UtcTime market_since;  // The feed first saw that version at this time.
    size_t codes = 0;
    size_t margin_calls = 0;
    size_t watchers = 0;
  };

  // `warn_at` has the default warning levels, in percent of use. With `keeps_history` the feed
  // always samples, and keeps each code's past limits and refusals. Without, it samples only while
  // it has a subscription. The book must outlive the feed.
  LimitFeed(const Book& book, std::vector<Decimal> warn_at, bool keeps_history);

  const Book& book() const { return book_; }
  const std::vector<Decimal>& warn_at() const { return warn_at_; }

  void Refresh();  // Samples the book now, without waiting for the interval.
  void Close();    // Makes every subscription's Next fail, including those that are waiting.

  // The next three are empty for an unknown code, and if the feed keeps no history.
  std::vector<LimitHistory::Point> History(const AccountId& code) const;
  std::vector<Refused> Refusals(const AccountId& code) const;  // The newest refusal comes first.
  std::vector<Flagged> FlaggedFills(const AccountId& code) const;  // The newest fill comes first.
  Summary Summarise() const;

 private:
  friend class Subscription;

  struct Entry {
    uint64_t sequence = 0;  // This was the value of sequence_ when the row last changed.
    LimitUpdate update;     // Its calls are in `calls`, and its `flagged_fills` is a running total.
    // The open calls and the last few ended ones, each with the sequence at which it last changed.
    std::vector<std::pair<uint64_t, CallRecord>> calls;

    void Take(uint64_t now, LimitUpdate latest);
  };
  struct CodeHistory {
    LimitHistory history;
    std::deque<Refused> refusals;
    std::deque<Flagged> flagged_fills;
  };

  // Waits until some row has changed after sequence `seen`, and passes each such row to `take`.
  // Returns the sequence to give next time, which is `seen` itself if the deadline passed.
  absl::StatusOr<uint64_t> ReadAfter(uint64_t seen, std::chrono::steady_clock::time_point deadline,
                                     absl::FunctionRef<void(size_t row, const Entry&)> take) const;

  const Book& book_;
  const std::vector<Decimal> warn_at_;
  const bool keeps_history_;
  std::atomic<size_t> watchers_ = 0;
  std::mutex sampler_mutex_;
  Sampler sampler_;

  mutable std::shared_mutex mutex_;  // This guards the members below.
  mutable std::condition_variable_any changed_;
  bool closed_ = false;
  uint64_t sequence_ = 0;  // This counts the samples that found a change.
  std::vector<Entry> rows_;
  absl::flat_hash_map<AccountId, CodeHistory> histories_;
  uint64_t market_version_ = 0;
  UtcTime market_since_;
  std::jthread sampling_;
};

}  // namespace plimsoll
