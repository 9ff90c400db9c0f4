#pragma once

#include <absl/container/flat_hash_map.h>

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/book/memory_guard.h"
#include "plimsoll/engine/book/move_log.h"
#include "plimsoll/engine/core/stripes.h"
#include "plimsoll/engine/ledger/market_log.h"
#include "plimsoll/engine/markets/commodity/shift_log.h"

namespace plimsoll {

// A revaluation on its way to a code, and the statements that come back.
struct Handover {
  Revaluation revaluation;
  std::shared_ptr<const RevaluedCode> revalued;
  std::vector<Statement> statements;
};

// What comes of a call on a code that has left meanwhile: an error, an empty list or nothing.
template <typename Result>
Result OfCodeThatLeft() {
  if constexpr (std::is_void_v<Result> || requires(Result list) { list.reserve(0); }) {
    return Result();
  } else {
    return absl::UnavailableError("account: has just left for another shard; send it again");
  }
}

// A settlement code behind its lock. A slot lives as long as its table, also after its code has
// left.
struct alignas(64) AccountSlot {
  AccountSlot(AccountId name, std::unique_ptr<SettlementCode> first)
      : account(std::move(first)), id(std::move(name)) {}

  // Calls use(account, workspace) with the lock held.
  template <typename Use>
  auto Read(const Use& use) {
    const std::scoped_lock lock(mutex);
    if (account == nullptr) [[unlikely]] {
      return OfCodeThatLeft<std::invoke_result_t<Use, SettlementCode&, Workspace&>>();
    }
    if (handover != nullptr) [[unlikely]] {
      handover->statements = account->Adopt(handover->revaluation, *handover->revalued);
      handover = nullptr;
    }
    return use(*account, *account->market().LeaseWorkspace());
  }

  template <typename Use>
  auto Change(const Use& use) {
    return Read([&](SettlementCode& held, Workspace& workspace) {
      changes.store(changes.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      return use(held, workspace);
    });
  }

  std::mutex mutex;
  std::unique_ptr<SettlementCode> account;
  // Tells whether a copy is still current. It grows under the lock, and may be read without.
  std::atomic<uint64_t> changes = 0;
  Handover* handover = nullptr;  // set only while the structure is locked
  const AccountId id;
  bool has_left = false;  // under the table's lock of its slots
};

// An account that another book has.
struct Elsewhere {
  AccountId code;
  absl::Status redirect;
};

using Locator = std::function<std::optional<Elsewhere>(const AccountId&)>;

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
  absl::StatusOr<AccountSlot*> RequireCode(const AccountId& id) const;
  // For an account that was not found.
  std::optional<Elsewhere> FindElsewhere(const AccountId& id) const;
  void SetLocator(Locator locator) { locator_ = std::move(locator); }  // before any use
  std::shared_ptr<const MoveLog> moves() const;
  std::vector<AccountSlot*> Codes() const;                   // sorted by name
  std::vector<AccountSlot*> CodesAfter(size_t count) const;  // as opened, with those that have left
  SharedShiftLog& shifts() { return shifts_; }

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
  MemoryGuard& memory() const { return memory_; }
  const AccountId* FindLookalike(const AccountId& id) const;  // null if there is none
  void AddCode(std::unique_ptr<SettlementCode> account);      // with all that is below it

  // These two need the slot locked too.
  void SetRoutes(AccountSlot& slot, Node first);
  std::unique_ptr<SettlementCode> RemoveCode(AccountSlot& slot);

  void SetMoves(MoveLog moves);
  void SetMarket(std::shared_ptr<const Market> market);
  void SetStatements(Statements statements);
  MarketLog& log() { return log_; }

 private:
  std::shared_ptr<const Market> market_;
  Statements statements_ = std::make_shared<std::vector<Statement>>();
  std::shared_ptr<const MoveLog> moves_ = std::make_shared<MoveLog>();
  mutable std::mutex market_mutex_;  // of those three
  Locator locator_;
  MarketLog log_;
  SharedShiftLog shifts_;
  const BookOptions options_;
  mutable MemoryGuard memory_{*this, options_.max_vector_bytes};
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
