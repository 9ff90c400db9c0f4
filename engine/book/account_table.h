#pragma once

#include <absl/container/flat_hash_map.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/book/market_log.h"
#include "plimsoll/engine/book/shift_desk.h"
#include "plimsoll/engine/core/stripes.h"

namespace plimsoll {

// A revaluation on its way to a code, and the statements that come back.
struct Handover {
  Revaluation revaluation;
  std::shared_ptr<const RevaluedCode> revalued;
  std::vector<Statement> statements;
};

// A settlement code behind its lock. A slot lives as long as its table.
struct alignas(64) AccountSlot {
  AccountSlot(AccountId name, std::unique_ptr<Account> first)
      : account(std::move(first)), id(std::move(name)) {}

  // Calls use(account, workspace) with the lock held.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    if (handover != nullptr) [[unlikely]] {
      handover->statements = account->Adopt(handover->revaluation, *handover->revalued);
      handover = nullptr;
    }
    return use(*account, *account->market().LeaseWorkspace());
  }

  template <typename Use>
  auto Change(const Use& use) {
    return Read([&](Account& held, Workspace& workspace) {
      changes.store(changes.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      return use(held, workspace);
    });
  }

  std::mutex mutex;
  std::unique_ptr<Account> account;
  // Tells whether a copy is still current. It grows under the lock, and may be read without.
  std::atomic<uint64_t> changes = 0;
  Handover* handover = nullptr;  // set only while the structure is locked
  const AccountId id;
};

// Where an account is.
struct Route {
  AccountSlot* slot = nullptr;  // its code's; null if there is no such account
  Node node = kCodeNode;
  AccountLevel level = AccountLevel::kCode;
  const void* account = nullptr;  // only to prefetch, since a load may just have replaced it
};

// The accounts by name. Thread-safe.
class AccountTable {
 public:
  AccountTable(std::shared_ptr<const Market> market, BookOptions options)
      : market_(std::move(market)), options_(options) {}

  using Statements = std::shared_ptr<const std::vector<Statement>>;

  std::shared_ptr<const Market> market() const;
  Statements statements() const;  // of the last clearing, by account

  Route Find(const AccountId& id) const;
  absl::StatusOr<Route> Require(const AccountId& id) const;
  std::vector<AccountSlot*> Codes() const;                   // sorted by name
  std::vector<AccountSlot*> CodesAfter(size_t count) const;  // in the order of their opening
  ShiftDesk& shifts() { return shifts_; }

  AccountSetting setting() const { return {journal_, options_.max_open_orders}; }
  void SetJournal(Journal* journal) { journal_ = journal; }
  absl::Status Keep(const BookChange& change) const {
    return journal_ != nullptr ? journal_->Keep(change) : absl::OkStatus();
  }

  // Held by whoever adds accounts, locks more than one or changes the market. Checks never wait for
  // it.
  [[nodiscard]] std::unique_lock<std::mutex> LockStructure() {
    return std::unique_lock(structure_);
  }
  // These need the structure locked.
  absl::Status CheckRoomFor(size_t new_accounts, size_t new_codes) const;
  absl::Status CheckMemory(size_t codes, const Market& market) const;
  const AccountId* FindLookalike(const AccountId& id) const;  // null if there is none
  void AddCode(std::unique_ptr<Account> account);             // with all that is below it

  void SetRoutes(AccountSlot& slot, Node first);  // needs the slot locked too
  void SetMarket(std::shared_ptr<const Market> market);
  void SetStatements(Statements statements);
  MarketLog& log() { return log_; }

 private:
  std::shared_ptr<const Market> market_;
  Statements statements_ = std::make_shared<std::vector<Statement>>();
  mutable std::mutex market_mutex_;  // of those two
  MarketLog log_;
  ShiftDesk shifts_;
  const BookOptions options_;
  Journal* journal_ = nullptr;
  std::mutex structure_;
  mutable StripedMutex slots_mutex_;
  std::vector<std::unique_ptr<AccountSlot>> slots_;
  absl::flat_hash_map<AccountId, Route> routes_;
  absl::flat_hash_map<std::string, AccountId> by_likeness_;
};

// For the server, and for tests and benchmarks, which look at the vectors.
AccountTable& AccountsOf(const Book& book);

// The answers about an account that is not open. To a gateway it is one more reason to refuse an
// order.
absl::Status NoSuchAccount(const AccountId& id);
absl::StatusOr<Decision> RefuseUnknown(const AccountTable& accounts, const AccountId& id);

}  // namespace plimsoll
