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
  Transition(AccountTable& accounts, bool clears) : accounts_(accounts), clears_(clears) {}

  // After an error from either, the old market is still running.
  absl::Status Prepare(std::shared_ptr<const Market> market);
  // Calls `commit` with every lock held. That must end in SwapIn, or fail. Gives a clearing's
  // statements, by account.
  absl::StatusOr<std::vector<Statement>> Finish(const std::function<absl::Status()>& commit);
  // Journals the change with its fact about the market, and then makes the new market the running
  // one.
  absl::Status SwapIn(BookChange change, MarketFact fact);

 private:
  struct Follower {
    AccountSlot* slot;
    Handover handover;
    std::optional<uint64_t> changes_seen;
    absl::Status outcome;
  };

  // Needs the code's lock. Empty if it has not changed.
  static std::optional<Holdings> News(Follower& follower);
  // `lock` is the code's, and is taken if need be.
  size_t CatchUp(Follower& follower, const Holdings& holdings,
                 std::unique_lock<std::mutex>& lock) const;
  absl::Status Outcome() const;
  absl::Status Commit(const std::function<absl::Status()>& commit);

  AccountTable& accounts_;
  const bool clears_;
  std::shared_ptr<const Market> market_;
  std::vector<std::unique_ptr<Follower>> followers_;
};

}  // namespace plimsoll
