// Loads a book whole or not at all. Each account's rows run on a copy of it while the gateway goes
// on with the original, and the copies replace the originals only if every row was good.

#include <algorithm>
#include <map>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/book/id_rules.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

enum class Table : uint8_t { kAccounts, kCollateral, kTrades, kOrders };

struct RowPlace {
  Table table;
  size_t index;
  auto operator<=>(const RowPlace&) const = default;
};

struct Draft {
  AccountId id;
  absl::Status named;
  std::vector<RowPlace> rows;
  AccountSlot* slot = nullptr;  // null for a new account
  uint64_t changes_seen = 0;
  std::unique_ptr<Account> account;
  AccountLimit limit;
  std::vector<std::pair<RowPlace, absl::Status>> faults;
};

class Loader {
 public:
  Loader(AccountTable& accounts, const BookRows& rows) : accounts_(accounts), rows_(rows) {
    result_.collateral.resize(rows.collateral.size());
    result_.trade_values.resize(rows.trades.size());
    result_.orders.resize(rows.orders.size());
  }

  absl::StatusOr<LoadResult> Run() {
    const auto structure = accounts_.LockStructure();
    GroupByAccount();
    PLIMSOLL_TRY(accounts_.CheckRoomFor(
        static_cast<size_t>(std::ranges::count(drafts_, nullptr, &Draft::slot))));
    ParallelFor(drafts_.size(), [&](size_t i) {
      Draft& draft = drafts_[i];
      if (draft.slot == nullptr) {
        draft.account = std::make_unique<Account>(accounts_.market());
      } else {
        const std::scoped_lock lock(draft.slot->mutex);
        CopyOriginal(draft);
      }
      ApplyRows(draft);
    });
    PLIMSOLL_TRY(Outcome());
    PLIMSOLL_TRY(Commit());
    for (Draft& draft : drafts_) result_.accounts.push_back(std::move(draft.limit));
    return std::move(result_);
  }

 private:
  void GroupByAccount() {
    std::map<AccountId, std::vector<RowPlace>> grouped;
    for (size_t i = 0; i < rows_.accounts.size(); ++i) {
      grouped[rows_.accounts[i].command].push_back({Table::kAccounts, i});
    }
    const auto group = [&](Table table, const auto& rows) {
      for (size_t i = 0; i < rows.size(); ++i)
        grouped[rows[i].command.account].push_back({table, i});
    };
    group(Table::kCollateral, rows_.collateral);
    group(Table::kTrades, rows_.trades);
    group(Table::kOrders, rows_.orders);
    std::map<std::string, AccountId> by_likeness;
    for (auto& [id, places] : grouped) {
      absl::Status named = CheckId("account", id.text());
      named.Update(CheckNoLookalike(id, accounts_.FindLookalike(id)));
      named.Update(CheckNoLookalike(id, &by_likeness.emplace(LikenessOf(id), id).first->second));
      drafts_.push_back({id, std::move(named), std::move(places), accounts_.Find(id)});
    }
  }

  static void CopyOriginal(Draft& draft) {
    draft.account = std::make_unique<Account>(*draft.slot->account);
    draft.changes_seen = draft.slot->changes;
  }

  void ApplyRows(Draft& draft) {
    const Market::WorkspaceLease workspace = draft.account->market().LeaseWorkspace();

    for (const RowPlace place : draft.rows) {
      absl::Status status =
          draft.named.ok() ? ApplyRow(*draft.account, place, *workspace) : draft.named;
      if (!status.ok()) draft.faults.emplace_back(place, std::move(status));
    }
    draft.limit = draft.account->Limit(draft.id, *workspace);
  }

  absl::Status ApplyRow(Account& account, RowPlace place, Workspace& workspace) {
    const size_t i = place.index;
    if (place.table == Table::kCollateral) {
      PLIMSOLL_ASSIGN(result_.collateral[i],
                      account.MoveCollateral(rows_.collateral[i].command, workspace));
    } else if (place.table == Table::kTrades) {
      PLIMSOLL_ASSIGN(const Account::Booked booked,
                      account.BookTrade(rows_.trades[i].command, workspace));
      result_.trade_values[i] = booked.value;
    } else if (place.table == Table::kOrders) {
      PLIMSOLL_ASSIGN(result_.orders[i],
                      account.PlaceOrder(rows_.orders[i].command, Figures::kAll, workspace));
    }
    return absl::OkStatus();
  }

  std::string OriginOf(RowPlace place) const {
    const auto origin = [&](std::string_view table, const auto& rows) {
      return PlaceOfRow(rows[place.index].origin, table, place.index);
    };
    if (place.table == Table::kAccounts) return origin("accounts", rows_.accounts);
    if (place.table == Table::kCollateral) return origin("collateral", rows_.collateral);
    if (place.table == Table::kTrades) return origin("trades", rows_.trades);
    return origin("orders", rows_.orders);
  }

  absl::Status Outcome() const {
    std::map<RowPlace, absl::Status> in_order;
    for (const Draft& draft : drafts_) in_order.insert(draft.faults.begin(), draft.faults.end());
    Faults faults;
    for (const auto& [place, status] : in_order) faults.Add(At(OriginOf(place), status));
    return faults.ToStatus();
  }

  // An account that changed meanwhile has its rows run again, this time under its lock.
  absl::Status Commit() {
    std::vector<std::unique_lock<std::mutex>> locks;
    for (Draft& draft : drafts_) {
      if (draft.slot == nullptr) continue;
      locks.emplace_back(draft.slot->mutex);
      if (draft.slot->changes == draft.changes_seen) continue;
      CopyOriginal(draft);
      ApplyRows(draft);
    }
    PLIMSOLL_TRY(Outcome());
    for (Draft& draft : drafts_) {
      if (draft.slot == nullptr) {
        accounts_.Add(draft.id, std::move(draft.account));
      } else {
        // The old account goes to the draft, to be freed after the locks are.
        std::swap(draft.slot->account, draft.account);
        ++draft.slot->changes;
      }
    }
    return absl::OkStatus();
  }

  AccountTable& accounts_;
  const BookRows& rows_;
  std::vector<Draft> drafts_;
  LoadResult result_;
};

}  // namespace

absl::StatusOr<LoadResult> Book::Load(const BookRows& rows) {
  return Loader(*accounts_, rows).Run();
}

}  // namespace plimsoll
