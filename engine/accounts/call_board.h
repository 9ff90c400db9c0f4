#pragma once

#include <atomic>
#include <mutex>
#include <set>
#include <tuple>
#include <vector>

#include "plimsoll/engine/ledger/commands/calls.h"

namespace plimsoll {

// What the codes of a book share for keeping their calls: the time that the book was last told, and
// the deadlines to come. Thread-safe.
class CallBoard {
 public:
  // A book makes no calls until it has been told the time. A standby's never is.
  bool is_running() const { return now() != UtcTime(); }
  UtcTime now() const { return now_.load(std::memory_order_relaxed); }
  // The book's time never goes back.
  void SetTime(UtcTime time) {
    for (UtcTime before = now(); before < time;) {
      if (now_.compare_exchange_weak(before, time, std::memory_order_relaxed)) break;
    }
  }

  // Watches the call's deadline, or stops watching it if the call is overdue or has ended.
  void Track(const AccountId& code, const CallRecord& call) {
    const std::scoped_lock lock(mutex_);
    if (call.outcome == CallOutcome::kOpen && !call.overdue) {
      deadlines_.emplace(call.deadline, code, call.number);
    } else {
      deadlines_.erase({call.deadline, code, call.number});
    }
  }
  // The codes with a deadline that has passed. Those deadlines are no longer watched.
  std::vector<AccountId> TakeOverdue() {
    const std::scoped_lock lock(mutex_);
    std::vector<AccountId> codes;
    while (!deadlines_.empty() && std::get<UtcTime>(*deadlines_.begin()) <= now())
      codes.push_back(std::get<AccountId>(deadlines_.extract(deadlines_.begin()).value()));
    return codes;
  }

  // This is set if the journal has refused some calls, so that every code must be looked at again.
  std::atomic<bool> has_missed_calls = false;

 private:
  std::atomic<UtcTime> now_{};
  std::mutex mutex_;
  std::set<std::tuple<UtcTime, AccountId, uint64_t>> deadlines_;
};

}  // namespace plimsoll
