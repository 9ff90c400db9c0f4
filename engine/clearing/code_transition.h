#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "plimsoll/engine/clearing/repricing.h"
#include "plimsoll/engine/clearing/revaluation.h"
#include "plimsoll/engine/codes/code_slot.h"

namespace plimsoll {

class CodeTransition;

// What all the codes of one Transition share.
struct TransitionTerms {
  Occasion occasion = Occasion::kUpdate;
  bool dry_run = false;
  std::shared_ptr<const Market> running;
  std::shared_ptr<const Market> next;
  // If this is set, a code reprices only what moves. Otherwise every code is revalued whole.
  std::optional<PriceMoves> price_moves;
  // Any thread calls this with a code that has a fault, a warning or a cancelled order to report.
  std::function<void(const CodeTransition&)> note;
};

// One code's progress toward the next snapshot.
class CodeTransition final : public PendingChange {
 public:
  // What revaluing the whole code has found.
  struct Whole {
    Revaluation revaluation;
    std::shared_ptr<RevaluedCode> revalued;  // This is null while the revaluation has faults.
    CodeCondition condition_before;
    std::vector<Statement> statements;
    std::vector<MarketPlan::Call> calls;  // Only a dry run works these out.
    std::optional<Holdings> of_round;     // This is empty if the round has nothing to do.
  };

  CodeTransition(CodeSlot& slot, const TransitionTerms& terms);
  ~CodeTransition();

  // A round has these three steps, and the code goes on trading throughout. The first and the last
  // take its lock briefly. RunRound takes none, and counts the deals that were slow to price.
  void BeginRound();
  size_t RunRound();
  void EndRound();

  size_t Weight() const override;
  void CatchUp(CodeLock* lock) override;
  void ApplyTo(SettlementCode& code) override;

  // Null for a code that is only repriced.
  Whole* whole() const { return whole_.get(); }
  bool ChangesSums() const { return whole_ != nullptr || repricing_ != nullptr; }
  // Whether the journal must say what became of the code, even if this is no clearing.
  bool ChangesFacts() const;

 private:
  bool NoteChanges();
  void BeginWhole();
  bool MayMove(const SettlementCode& code) const;
  bool Reprice(CodeLock* lock);
  Holdings BorrowHoldings();
  size_t Revalue(const Holdings& holdings);
  bool NeedsLimits() const;
  void FindLimits(const Holdings& holdings);

  const TransitionTerms& terms_;
  const uint64_t changes_at_start_;
  std::optional<uint64_t> changes_seen_;
  // Both are null for a code that holds nothing that moves.
  std::unique_ptr<Repricing> repricing_;
  std::unique_ptr<Whole> whole_;
};

}  // namespace plimsoll
