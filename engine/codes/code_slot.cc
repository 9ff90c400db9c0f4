#include "plimsoll/engine/codes/code_slot.h"

#include "plimsoll/engine/accounts/calls.h"

namespace plimsoll {

void CodeSlot::SettlePending() {
  const ChangeGate::Outcome outcome = gate->outcome();
  if (outcome == ChangeGate::Outcome::kUndecided) return;
  if (outcome == ChangeGate::Outcome::kCommitted) pending->ApplyTo(*code);
  pending = nullptr;
  gate = nullptr;
  is_held = false;
  is_lent = false;
}

void CodeSlot::PassGate(CodeLock& lock) {
  while (pending != nullptr) {
    SettlePending();
    if (pending == nullptr || (!is_held && gate->TryEnter())) return;
    const std::shared_ptr<ChangeGate> awaited = gate;
    lock.unlock();
    awaited->WaitForOutcome();
    lock.lock();
  }
}

void CodeSlot::RunDueReview() const {
  plimsoll::ReviewCalls(*code, *code->market().LeaseWorkspace());
}

void CodeSlot::EndChange() {
  if (code->IsReviewDue()) RunDueReview();
  if (pending != nullptr) {
    pending->CatchUp(nullptr);
    gate->Leave();
  } else if (!is_lent) {
    code->ArchiveSomeClosedOrders();
  }
}

}  // namespace plimsoll
