#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "plimsoll/engine/clearing/code_transition.h"
#include "plimsoll/engine/codes/book_parts.h"
#include "plimsoll/engine/codes/joint_change.h"

namespace plimsoll {

// Moves every code of a book to a new snapshot while orders go on. The caller holds the book's
// structure lock throughout.
//
// Each code is revalued beside its running self, and the revaluation is caught up with the code's
// trading, round after round, until little is left. A JointChange then commits them all. If the
// two snapshots share their scenario vectors, there are no rounds: each code only reprices the
// holdings whose prices move.
class Transition {
 public:
  // A dry run is only prepared, and then asked what it found.
  Transition(BookParts& book, Occasion occasion, bool dry_run = false)
      : book_(book), terms_{occasion, dry_run} {}

  // After an error from Prepare or Finish, the old snapshot is still running. `sums_are_stale` says
  // that some code's facts have changed and its sums have not, so they cannot be repriced.
  absl::Status Prepare(std::shared_ptr<const Market> market, bool sums_are_stale = false);
  // Calls `commit` while no code can change. That must either fail or end by calling SwapIn. A
  // clearing gives its statements, sorted by account.
  absl::StatusOr<std::vector<Statement>> Finish(const std::function<absl::Status()>& commit);
  // Journals the change together with its fact, and then makes the new snapshot the running one.
  absl::Status SwapIn(BookChange change, MarketFact fact);

  // What the operator should know about single codes. The list is final once `commit` is called.
  std::vector<std::string> Warnings() const;
  // These give what a dry run found. They leave out any code that met a fault in the market data.
  std::vector<Statement> PlannedStatements() const;
  std::vector<MarketPlan::Call> PlannedCalls() const;

 private:
  absl::Status RunRounds();
  absl::Status Outcome() const;

  BookParts& book_;
  const PriceClock::time_point began_ = PriceClock::now();
  TransitionTerms terms_;
  std::deque<CodeTransition> codes_;
  // The few codes that have had something to report, so that a commit need not visit the rest.
  std::mutex noted_mutex_;
  std::map<AccountId, const CodeTransition*> noted_;
  JointChange joint_;
};

}  // namespace plimsoll
