#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "plimsoll/engine/clearing/revaluation.h"
#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// Moves every code of a book to a new snapshot while orders go on. The caller holds the book's
// structure lock throughout.
//
// Each code is revalued beside its running self, and the revaluation is caught up with the code's
// trading, round after round, until little is left. Then all the locks are taken for the last of it
// and for the journal. Nothing can fail after that, so the locks are released at once, and each
// code takes up its revaluation before its next command.
class Transition {
 public:
  // A dry run is only prepared, and then asked what it found.
  Transition(BookParts& book, Occasion occasion, bool dry_run = false)
      : book_(book), occasion_(occasion), dry_run_(dry_run) {}

  // After an error from Prepare or Finish, the old snapshot is still running.
  absl::Status Prepare(std::shared_ptr<const Market> market);
  // Calls `commit` with every code's lock held. That must either fail or end by calling SwapIn. A
  // clearing gives its statements, sorted by account.
  absl::StatusOr<std::vector<Statement>> Finish(const std::function<absl::Status()>& commit);
  // Journals the change together with its fact, and then makes the new snapshot the running one.
  absl::Status SwapIn(BookChange change, MarketFact fact);

  // What the operator should know about single codes. The list is final once every lock is held.
  std::vector<std::string> Warnings() const;
  // These give what a dry run found. They leave out any code that met a fault in the market data.
  std::vector<Statement> PlannedStatements() const;
  std::vector<MarketPlan::Call> PlannedCalls() const;

 private:
  // Holds one code's progress toward the new snapshot.
  struct CodeTransition final : PendingChange {
    CodeTransition(CodeSlot& code, Revaluation started)
        : slot(&code), revaluation(std::move(started)) {}
    void ApplyTo(SettlementCode& code) override;

    CodeSlot* slot;
    Revaluation revaluation;
    std::shared_ptr<const RevaluedCode> revalued;  // This is null while the revaluation has faults.
    std::optional<uint64_t> changes_seen;
    // The first round uses this copy if the code has not changed, and so holds its lock only
    // briefly.
    std::optional<Holdings> started_on;
    CodeCondition condition_before;
    std::vector<Statement> statements;
    std::vector<MarketPlan::Call> calls;  // Only a dry run works these out.
  };

  // The code's holdings, if they have changed since the last call. The caller holds its lock.
  static std::optional<Holdings> ChangedHoldings(CodeTransition& one);
  // Catches the code's revaluation up, and counts the deals that were slow to price. `lock` is the
  // code's. It is taken, if it is not held, when limits must be worked out.
  size_t CatchUp(CodeTransition& one, const Holdings& holdings,
                 std::unique_lock<std::mutex>& lock) const;
  absl::Status Outcome() const;
  absl::Status Commit(const std::function<absl::Status()>& commit);

  BookParts& book_;
  const Occasion occasion_;
  const bool dry_run_;
  std::shared_ptr<const Market> market_;
  std::vector<std::unique_ptr<CodeTransition>> codes_;
};

}  // namespace plimsoll
