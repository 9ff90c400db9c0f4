#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/book.h"

namespace plimsoll {

// A revaluation on its way to an account, and the statement that comes back.
struct Handover {
  Revaluation revaluation;
  Statement statement;
};

// The market changes so far, for their retries.
struct MarketLog {
  struct Entry {
    MarketChange change;
    std::optional<uint64_t> fingerprint;
    bool clearing = false;
    MarketResult result;
  };

  std::map<RequestId, Entry> entries;
  RequestId last_clearing;
};

// An account behind its lock. A slot lives as long as its table.
struct alignas(64) AccountSlot {
  AccountSlot(AccountId name, std::unique_ptr<Account> first)
      : id(std::move(name)), account(std::move(first)) {}

  // Calls use(account, workspace) with the lock held.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    if (handover != nullptr) [[unlikely]] {
      handover->statement = account->Adopt(id, handover->revaluation);
      handover = nullptr;
    }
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
  uint64_t changes = 0;          // tells whether a copy is still current
  Handover* handover = nullptr;  // set only while the structure is locked
};

// The accounts by name. Thread-safe.
class AccountTable {
 public:
  AccountTable(std::shared_ptr<const Market> market, BookOptions options)
      : market_(std::move(market)), options_(options) {}

  using Statements = std::shared_ptr<const std::vector<Statement>>;

  std::shared_ptr<const Market> market() const;
  Statements statements() const;  // of the last clearing, by account

  AccountSlot* Find(const AccountId& id) const;  // null if there is none
  std::vector<AccountSlot*> All() const;         // sorted by name

  // Held by whoever adds accounts, locks more than one or changes the market. Checks never wait for
  // it.
  [[nodiscard]] std::unique_lock<std::mutex> LockStructure() {
    return std::unique_lock(structure_);
  }
  // These need the structure locked.
  absl::Status CheckRoomFor(size_t new_accounts) const;
  absl::Status CheckMemory(size_t accounts, const Market& market) const;
  const AccountId* FindLookalike(const AccountId& id) const;  // null if there is none
  void Add(const AccountId& id, std::unique_ptr<Account> account);
  void SetMarket(std::shared_ptr<const Market> market);
  void SetStatements(Statements statements);
  MarketLog& log() { return log_; }

 private:
  std::shared_ptr<const Market> market_;
  Statements statements_ = std::make_shared<std::vector<Statement>>();
  mutable std::mutex market_mutex_;  // of those two
  MarketLog log_;
  const BookOptions options_;
  std::mutex structure_;
  mutable std::shared_mutex slots_mutex_;
  absl::flat_hash_map<AccountId, std::unique_ptr<AccountSlot>> slots_;
  absl::flat_hash_map<std::string, AccountId> by_likeness_;
};

// For tests and benchmarks, which look at the vectors.
AccountTable& AccountsOf(const Book& book);

}  // namespace plimsoll
