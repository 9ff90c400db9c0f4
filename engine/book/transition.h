#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "plimsoll/engine/book/account_table.h"

namespace plimsoll {

// Moves a book to a new market while checks go on. Needs the table's structure locked throughout.
//
// Every code is revalued beside its running self, and caught up until little is left. Then all the
// locks are taken for the last of it. Nothing can fail after that, so each code is handed its
// revaluation, and takes it up before its next command.
class Transition {
 public:
  // One that is made for a `dry_run` is only prepared, and then asked what it found.
  Transition(AccountTable& accounts, Occasion occasion, bool dry_run = false)
      : accounts_(accounts), occasion_(occasion), dry_run_(dry_run) {}

  // After an error from either, the old market is still running.
  absl::Status Prepare(std::shared_ptr<const Market> market);
  // Calls `commit` with every lock held. That must end in SwapIn, or fail. Gives a clearing's
  // statements, by account.
  absl::StatusOr<std::vector<Statement>> Finish(const std::function<absl::Status()>& commit);
  // Journals the change with its fact about the market, and then makes the new market the running
  // one.
  absl::Status SwapIn(BookChange change, MarketFact fact);

  // What the operator should know of single codes. Final once every lock is held.
  std::vector<std::string> Warnings() const;
  // For a dry run. Both leave out a code that met a fault of the market.
  std::vector<Statement> PlannedStatements() const;
  std::vector<MarketPlan::Call> PlannedCalls() const;

 private:
  struct Follower {
    AccountSlot* slot;
    Handover handover;
    std::optional<uint64_t> changes_seen;
    CodeCondition condition_before;
    // For a dry run.
    std::vector<Statement> statements;
    std::vector<MarketPlan::Call> calls;
  };

  // Needs the code's lock. Empty if it has not changed.
  static std::optional<Holdings> ChangedHoldings(Follower& follower);
  // `lock` is the code's, and is taken if need be.
  size_t CatchUp(Follower& follower, const Holdings& holdings,
                 std::unique_lock<std::mutex>& lock) const;
  absl::Status Outcome() const;
  absl::Status Commit(const std::function<absl::Status()>& commit);

  AccountTable& accounts_;
  const Occasion occasion_;
  const bool dry_run_;
  std::shared_ptr<const Market> market_;
  std::vector<std::unique_ptr<Follower>> followers_;
};

}  // namespace plimsoll
