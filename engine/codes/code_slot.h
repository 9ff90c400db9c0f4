#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "plimsoll/engine/accounts/settlement_code.h"
#include "plimsoll/engine/codes/change_gate.h"
#include "plimsoll/engine/core/spinning_mutex.h"

namespace plimsoll {

struct CodeSlot;
using CodeLock = std::unique_lock<SpinningMutex>;

// One code's part in a change of many codes, prepared beside the running code. joint_change.h says
// how the parts are committed together. Each call comes with the code's lock held.
class PendingChange {
 public:
  explicit PendingChange(CodeSlot& slot) : slot_(slot) {}
  PendingChange(const PendingChange&) = delete;
  PendingChange& operator=(const PendingChange&) = delete;

  CodeSlot& slot() const { return slot_; }

  // About how many deals CatchUp would have to go through.
  virtual size_t Weight() const = 0;
  // Prepares the part again, if the code has changed. Unless `lock` is null, the call may release
  // that lock, and return without it.
  virtual void CatchUp(CodeLock* lock) = 0;
  virtual void ApplyTo(SettlementCode& code) = 0;

 protected:
  ~PendingChange() = default;

 private:
  CodeSlot& slot_;
};

// The result of a call on a code that has just moved to another shard: an error if the type can
// hold one, and otherwise an empty list or nothing.
template <typename Result>
Result OfCodeThatLeft() {
  if constexpr (std::is_void_v<Result> || requires(Result list) { list.reserve(0); }) {
    return Result();
  } else {
    return absl::UnavailableError("account: has just left for another shard; send it again");
  }
}

// A settlement code behind its lock. A slot lives as long as its table, even after its code has
// left.
struct alignas(64) CodeSlot {
  CodeSlot(AccountId name, std::unique_ptr<SettlementCode> first)
      : code(std::move(first)), id(std::move(name)) {}

  // Gives use(code, workspace), called under the lock. It never waits for a pending change.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    if (code == nullptr) [[unlikely]] {
      return OfCodeThatLeft<std::invoke_result_t<Use, SettlementCode&, Workspace&>>();
    }
    if (pending != nullptr) [[unlikely]] {
      SettlePending();
    }
    return use(*code, *code->market().LeaseWorkspace());
  }

  // As Read, for a call that may change the code. It adds one to `changes`, and waits while a
  // pending change is being committed. The code's calls are brought up to date before and after, so
  // that even the briefest shortfall is recorded.
  template <typename Use>
  auto Change(const Use& use) {
    CodeLock lock(mutex);
    if (pending != nullptr) [[unlikely]] {
      PassGate(lock);
    }
    if (code == nullptr) [[unlikely]] {
      return OfCodeThatLeft<std::invoke_result_t<Use, SettlementCode&, Workspace&>>();
    }
    changes.store(changes.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    const ChangeEnder ender{*this};
    if (code->IsReviewDue()) [[unlikely]] {
      RunDueReview();
    }
    return use(*code, *code->market().LeaseWorkspace());
  }

  // Brings the code's calls up to date after a change of many codes.
  void ReviewCalls() {
    Change([](SettlementCode& /*code*/, Workspace& /*workspace*/) {});
  }

  // Applies or drops the pending change, if its outcome is known. The caller holds the lock.
  void SettlePending();

  SpinningMutex mutex;
  std::unique_ptr<SettlementCode> code;  // This is null once the code has left.
  // This count tells whether a copy of the code is still current. It grows under the lock, and may
  // be read without it.
  std::atomic<uint64_t> changes = 0;

  // The slot's lock guards the next four, which a holder of the book's structure lock sets and
  // SettlePending clears.
  PendingChange* pending = nullptr;
  std::shared_ptr<ChangeGate> gate;  // This is the pending change's.
  bool is_held = false;              // Changes wait for the pending one, even at an open gate.
  bool is_lent = false;  // Holdings point into its ledgers, so no order may be archived.

  bool has_left = false;  // The CodeTable's own lock guards this.
  const AccountId id;

 private:
  struct ChangeEnder {
    ~ChangeEnder() { slot.EndChange(); }
    CodeSlot& slot;
  };

  // Returns inside the gate, or with no change pending.
  void PassGate(CodeLock& lock);
  void RunDueReview() const;
  void EndChange();
};

}  // namespace plimsoll
