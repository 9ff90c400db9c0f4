#pragma once

#include <absl/container/flat_hash_map.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "plimsoll/engine/accounts/account_handle.h"
#include "plimsoll/engine/core/stripes.h"

namespace plimsoll {

// A change that has been committed for the whole book, and that a code must make before its next
// command. It lets a change of market release all the locks without waiting for each code.
class PendingChange {
 public:
  virtual void ApplyTo(SettlementCode& code) = 0;

 protected:
  ~PendingChange() = default;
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

  // Gives use(code, workspace), called under the lock.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    if (code == nullptr) [[unlikely]] {
      return OfCodeThatLeft<std::invoke_result_t<Use, SettlementCode&, Workspace&>>();
    }
    if (pending != nullptr) [[unlikely]] {
      pending->ApplyTo(*code);
      pending = nullptr;
    }
    return use(*code, *code->market().LeaseWorkspace());
  }

  // As Read, for a call that may change the code. It adds one to `changes`.
  template <typename Use>
  auto Change(const Use& use) {
    return Read([&](SettlementCode& held, Workspace& workspace) {
      changes.store(changes.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      return use(held, workspace);
    });
  }

  std::mutex mutex;
  std::unique_ptr<SettlementCode> code;  // This is null once the code has left.
  // This count tells whether a copy of the code is still current. It grows under the lock, and may
  // be read without it.
  std::atomic<uint64_t> changes = 0;
  PendingChange* pending = nullptr;  // Only a holder of the book's structure lock sets this.
  const AccountId id;
  bool has_left = false;  // The CodeTable's own lock guards this.
};

// Says where an account is: its code's slot, and its node in that code.
struct Route {
  // Read and Change give use(handle) for the account, called under its code's lock.
  template <typename Use>
  auto Read(const Use& use) const {
    return slot->Read([&](SettlementCode& code, Workspace& workspace) {
      return use(AccountHandle(code, node, workspace));
    });
  }
  template <typename Use>
  auto Change(const Use& use) const {
    return slot->Change([&](SettlementCode& code, Workspace& workspace) {
      return use(AccountHandle(code, node, workspace));
    });
  }

  CodeSlot* slot = nullptr;  // The slot of the account's code, or null if it is not open.
  Node node = kCodeNode;
  AccountLevel level = AccountLevel::kCode;
  const void* address = nullptr;  // The code's address. A load may replace it, so only prefetch it.
};

// The settlement codes of a book, and the way from any account's name to its code.
class CodeTable {
 public:
  // Any thread may make these calls at any time.
  Route Find(const AccountId& id) const;
  // The codes that are here, sorted by name.
  std::vector<CodeSlot*> Codes() const;
  // The slots after the first `count`, in the order of their opening. This includes the slots whose
  // codes have left for another shard.
  std::vector<CodeSlot*> CodesAfter(size_t count) const;

  // The rest need the book's structure lock.
  size_t account_count() const { return routes_.size(); }
  // The open account whose name is too like this one for both to exist, or null.
  const AccountId* FindLookalike(const AccountId& id) const;
  // Adds a code with its brokers and sections.
  void AddCode(std::unique_ptr<SettlementCode> code);
  // SetRoutes and RemoveCode need the slot's lock too. SetRoutes lets Find see the code's accounts
  // from node `first` on.
  void SetRoutes(CodeSlot& slot, Node first);
  std::unique_ptr<SettlementCode> RemoveCode(CodeSlot& slot);

 private:
  mutable StripedMutex slots_mutex_;
  std::vector<std::unique_ptr<CodeSlot>> slots_;
  absl::flat_hash_map<AccountId, Route> routes_;
  absl::flat_hash_map<std::string, AccountId> by_likeness_;
};

}  // namespace plimsoll
