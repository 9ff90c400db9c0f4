#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/book.h"

namespace plimsoll {

// An account behind its lock. A slot lives as long as its table.
struct alignas(64) AccountSlot {
  AccountSlot(AccountId name, std::unique_ptr<Account> first)
      : id(std::move(name)), account(std::move(first)) {}

  // Calls use(account, workspace) with the lock held.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    return use(*account, *account->market().LeaseWorkspace());
  }

  template <typename Use>
  auto Change(const Use& use) {
    return Read([&](Account& held, Workspace& workspace) {
      ++changes;
      return use(held, workspace);
    });
  }

  const AccountId id;
  std::mutex mutex;
  std::unique_ptr<Account> account;
  uint64_t changes = 0;  // tells whether a copy is still current
};

// The accounts by name. Thread-safe.
class AccountTable {
 public:
  AccountTable(std::shared_ptr<const Market> market, BookOptions options)
      : market_(std::move(market)), options_(options) {}

  const std::shared_ptr<const Market>& market() const { return market_; }

  AccountSlot* Find(const AccountId& id) const;  // null if there is none
  std::vector<AccountSlot*> All() const;         // sorted by name

  // Held by whoever adds accounts or locks more than one. Checks never wait for it.
  [[nodiscard]] std::unique_lock<std::mutex> LockStructure() {
    return std::unique_lock(structure_);
  }
  // These need the structure locked.
  absl::Status CheckRoomFor(size_t new_accounts) const;
  const AccountId* FindLookalike(const AccountId& id) const;  // null if there is none
  void Add(const AccountId& id, std::unique_ptr<Account> account);

 private:
  const std::shared_ptr<const Market> market_;
  const BookOptions options_;
  std::mutex structure_;
  mutable std::shared_mutex slots_mutex_;
  absl::flat_hash_map<AccountId, std::unique_ptr<AccountSlot>> slots_;
  absl::flat_hash_map<std::string, AccountId> by_likeness_;
};

// For tests and benchmarks, which look at the vectors.
AccountTable& AccountsOf(const Book& book);

}  // namespace plimsoll
