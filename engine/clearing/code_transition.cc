#include "plimsoll/engine/clearing/code_transition.h"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

#include "plimsoll/engine/accounts/limits.h"

namespace plimsoll {
namespace {

// The calls that `after` has and `before` lacks. Both lists have one code's accounts, by node.
std::vector<MarketPlan::Call> NewCalls(const std::vector<AccountLimit>& before,
                                       const std::vector<AccountLimit>& after) {
  std::vector<MarketPlan::Call> calls;
  for (size_t node = 0; node < after.size(); ++node) {
    const AccountLimit& limit = after[node];
    if (limit.margin_call && !before[node].margin_call && limit.fault.empty())
      calls.push_back({limit.account, "", -limit.limit_without_orders.amount()});
    for (const CashCall& call : limit.cash_calls) {
      if (std::ranges::count(before[node].cash_calls, call.asset, &CashCall::asset) == 0)
        calls.push_back({limit.account, call.asset, call.amount});
    }
  }
  return calls;
}

// A null lock stands for one that is held, and must stay so.
void LetGo(CodeLock* lock) {
  if (lock != nullptr) lock->unlock();
}

void TakeAgain(CodeLock* lock) {
  if (lock != nullptr) lock->lock();
}

}  // namespace

CodeTransition::CodeTransition(CodeSlot& slot, const TransitionTerms& terms)
    : PendingChange(slot), terms_(terms), changes_at_start_(slot.changes) {
  if (!terms_.price_moves) BeginWhole();
}

// The orders that closed meanwhile could not be archived. They must be now, since a feed may begin
// the next transition at once. The pauses let the code's commands in.
CodeTransition::~CodeTransition() {
  constexpr uint64_t kChangesOfStep = 32;
  if (whole_ == nullptr && slot().changes == changes_at_start_) return;
  CodeLock lock(slot().mutex);
  slot().is_lent = false;
  for (uint64_t left = slot().changes - changes_at_start_; left > 0; --left) {
    slot().code->ArchiveSomeClosedOrders();
    if (left % kChangesOfStep != 0) continue;
    lock.unlock();
    std::this_thread::sleep_for(std::chrono::microseconds(1));
    lock.lock();
  }
  slot().code->ArchiveClosedOrders();
}

void CodeTransition::BeginWhole() {
  whole_ =
      std::make_unique<Whole>(Whole{Revaluation(terms_.next, terms_.running, terms_.occasion)});
}

// Tells whether the code has changed since the last call.
bool CodeTransition::NoteChanges() {
  const uint64_t changes = slot().changes;
  return std::exchange(changes_seen_, changes) != changes;
}

Holdings CodeTransition::BorrowHoldings() {
  slot().is_lent = true;
  return slot().code->tree().ToHoldings();
}

void CodeTransition::BeginRound() {
  if (changes_seen_ == slot().changes) return;
  const std::scoped_lock lock(slot().mutex);
  NoteChanges();
  whole_->of_round = BorrowHoldings();
}

size_t CodeTransition::RunRound() { return whole_->of_round ? Revalue(*whole_->of_round) : 0; }

void CodeTransition::EndRound() {
  const std::optional<Holdings> holdings = std::exchange(whole_->of_round, std::nullopt);
  if (!holdings || !NeedsLimits()) return;
  const std::scoped_lock lock(slot().mutex);
  FindLimits(*holdings);
}

size_t CodeTransition::Weight() const {
  const SettlementCode& code = *slot().code;
  if (whole_ == nullptr && !MayMove(code)) return 0;
  const AccountTree& tree = code.tree();
  size_t weight = tree.size() + tree.open_orders() + tree.ledger(kCodeNode).state().trades.size();
  for (Node node = 0; node < tree.size(); ++node)
    weight += tree.ledger(node).state().positions.size();
  return weight;
}

bool CodeTransition::MayMove(const SettlementCode& code) const {
  return terms_.price_moves && terms_.price_moves->MayMove(code.portfolio().exposures());
}

void CodeTransition::CatchUp(CodeLock* lock) {
  if (!NoteChanges() || (whole_ == nullptr && Reprice(lock))) return;
  if (whole_ == nullptr) BeginWhole();
  const Holdings holdings = BorrowHoldings();
  LetGo(lock);
  Revalue(holdings);
  if (!NeedsLimits()) return;
  TakeAgain(lock);
  FindLimits(holdings);
}

// Gives false, with the lock held, if the code must be revalued whole after all.
bool CodeTransition::Reprice(CodeLock* lock) {
  repricing_ = nullptr;
  const SettlementCode& code = *slot().code;
  if (!terms_.price_moves || !MayMove(code)) return true;
  auto repricing = std::make_unique<Repricing>(code, terms_.next, *terms_.price_moves);
  LetGo(lock);
  if (repricing->Run(*terms_.running).ok()) {
    repricing_ = std::move(repricing);
    return true;
  }
  TakeAgain(lock);
  return false;
}

size_t CodeTransition::Revalue(const Holdings& holdings) {
  Revaluation& revaluation = whole_->revaluation;
  const size_t work = revaluation.CatchUp(holdings);
  whole_->revalued = nullptr;
  if (!revaluation.faults().empty()) {
    terms_.note(*this);
    return 0;
  }
  auto revalued = std::make_shared<RevaluedCode>(revaluation.TakeFacts());
  whole_->revalued = revalued;
  whole_->condition_before = holdings.condition;
  if (ChangesFacts() || !revalued->condition.fault.empty() || !revaluation.warnings().empty())
    terms_.note(*this);
  return work;
}

bool CodeTransition::NeedsLimits() const {
  return whole_->revalued != nullptr && (terms_.occasion == Occasion::kClearing || terms_.dry_run);
}

void CodeTransition::FindLimits(const Holdings& holdings) {
  RevaluedCode& revalued = *whole_->revalued;
  const Amounts closing = ClosingBalances(holdings.balances, revalued.facts.front().lines);
  // The new sums are swapped in just long enough to read their limits.
  SettlementCode& code = *slot().code;
  code.SwapSumsWith(whole_->revaluation);
  std::vector<AccountLimit> after =
      CodeLimits(code, *code.market().LeaseWorkspace()).AllWith(closing, revalued.condition.fault);
  code.SwapSumsWith(whole_->revaluation);
  if (terms_.dry_run)
    whole_->calls = NewCalls(CodeLimits(code, *code.market().LeaseWorkspace()).All(), after);
  if (terms_.occasion == Occasion::kClearing) revalued.limits = std::move(after);
  if (terms_.dry_run)
    whole_->statements =
        code.tree().StatementsAfter(revalued, holdings.balances, terms_.next->data().as_of);
}

bool CodeTransition::ChangesFacts() const {
  if (whole_ == nullptr || whole_->revalued == nullptr) return false;
  return whole_->revalued->condition != whole_->condition_before ||
         std::ranges::any_of(whole_->revalued->facts, [](const RevaluationFact& fact) {
           return !fact.cancelled_orders.empty();
         });
}

void CodeTransition::ApplyTo(SettlementCode& code) {
  if (whole_ != nullptr) {
    code.SwapSumsWith(whole_->revaluation);
    whole_->statements = code.Apply(*whole_->revalued, code.market().data().as_of);
  } else if (repricing_ != nullptr) {
    repricing_->ApplyTo(code);
  } else {
    return code.KeepSumsOn(terms_.next);
  }
  code.NoteCallsMayChange(CallOutcome::kLapsed);
}

}  // namespace plimsoll
