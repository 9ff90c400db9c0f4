#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <vector>

#include "plimsoll/engine/accounts/account_handle.h"
#include "plimsoll/engine/codes/code_slot.h"
#include "plimsoll/engine/core/stripes.h"

namespace plimsoll {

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
  const void* address = nullptr;  // The code's address. The code may leave, so only prefetch it.
};

// The settlement codes of a book, and the way from any account's name to its code.
class CodeTable {
 public:
  // Any thread may make these calls at any time.
  Route Find(const AccountId& id) const;
  // The codes that are here, sorted by name or in any order.
  std::vector<CodeSlot*> Codes() const;
  std::vector<CodeSlot*> UnsortedCodes() const;
  // The slots after the first `count`, in the order of their opening. This includes the slots whose
  // codes have left for another shard.
  std::vector<CodeSlot*> CodesAfter(size_t count) const;

  // The rest need the book's structure lock.
  size_t account_count() const { return routes_.size(); }
  std::vector<std::string> AccountNames() const;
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
