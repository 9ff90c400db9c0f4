#include "plimsoll/engine/book/loader.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "plimsoll/engine/codes/account_plan.h"

#include "plimsoll/engine/accounts/account_terms.h"
#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/codes/joint_change.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {
namespace {

constexpr size_t kSmallLoadBytes = size_t{1} << 20U;

enum class Table : uint8_t { kTerms, kAccounts, kCollateral, kTrades, kOrders };

struct RowPlace {
  Table table;
  size_t index;
  auto operator<=>(const RowPlace&) const = default;
};

// Collects one draft's facts, so that all drafts reach the real journal as one change.
struct DraftJournal final : Journal {
  absl::Status Keep(const BookChange& change) override {
    std::ranges::copy(change.codes.front().facts, std::back_inserter(facts));
    return absl::OkStatus();
  }

  std::vector<std::pair<AccountId, Fact>> facts;
};

// An excerpt of one code, with its rows applied. For a new code it is the code itself.
struct Draft {
  AccountId id;
  std::vector<RowPlace> rows;
  CodeSlot* slot = nullptr;  // This is null for a new code.
  uint64_t changes_seen = 0;
  Node accounts_before = 0;
  size_t bytes_before = 0;
  std::unique_ptr<SettlementCode> code;
  std::unique_ptr<DraftJournal> journal;  // This is null for a new code of a book with no journal.
  std::vector<AccountLimit> limits;
  std::vector<std::pair<RowPlace, absl::Status>> faults;
};

// Makes an open code take up its draft's facts and sums.
class PendingDraft final : public PendingChange {
 public:
  // redo(lock) must make the draft again, as CatchUp may.
  PendingDraft(Draft& draft, std::function<void(CodeLock*)> redo)
      : PendingChange(*draft.slot), draft_(draft), redo_(std::move(redo)) {}

  size_t Weight() const override {
    // A row is priced, which takes as long as going through many deals.
    constexpr size_t kWeightOfRow = 32;
    const AccountTree& tree = slot().code->tree();
    return (kWeightOfRow * draft_.rows.size()) + tree.size() + tree.open_orders();
  }

  void CatchUp(CodeLock* lock) override {
    if (slot().changes != draft_.changes_seen) redo_(lock);
  }

  void ApplyTo(SettlementCode& code) override {
    for (const auto& [about, fact] : draft_.journal->facts) {
      PLIMSOLL_CHECK(code.Apply(about, fact).ok());
      code.ArchiveSomeClosedOrders();
    }
    std::swap(code.portfolio(), draft_.code->portfolio());
    ++slot().changes;
  }

 private:
  Draft& draft_;
  const std::function<void(CodeLock*)> redo_;
};

class Loader {
 public:
  Loader(BookParts& book, const BookRows& rows) : book_(book), rows_(rows) {
    result_.collateral.resize(rows.collateral.size());
    result_.trade_values.resize(rows.trades.size());
    result_.trade_notes.resize(rows.trades.size());
    result_.orders.resize(rows.orders.size());
  }

  absl::StatusOr<LoadResult> Run(bool commits) {
    const auto structure = book_.LockStructure();
    PLIMSOLL_ASSIGN(plan_, PlanAccounts(book_, rows_));
    GroupByCode();
    for (Draft& draft : drafts_) Begin(draft);
    RunInBackground([&] { ApplyAllRows(); });
    PLIMSOLL_TRY(CheckMemory());
    PLIMSOLL_TRY(Outcome());
    if (commits) PLIMSOLL_TRY(Commit());
    for (Draft& draft : drafts_) {
      std::ranges::move(draft.limits, std::back_inserter(result_.accounts));
      const auto opens_it = [&](RowPlace row) {
        return row.table <= Table::kAccounts && AccountOf(row) == draft.id;
      };
      if (draft.slot == nullptr && std::ranges::none_of(draft.rows, opens_it))
        result_.opened_implicitly.push_back(draft.id);
    }
    std::ranges::sort(result_.accounts, {}, &AccountLimit::account);
    return std::move(result_);
  }

 private:
  const AccountId& AccountOf(RowPlace place) const {
    if (place.table == Table::kTerms) return rows_.account_terms[place.index].command.account;
    if (place.table == Table::kAccounts) return rows_.accounts[place.index].command;
    if (place.table == Table::kCollateral) return rows_.collateral[place.index].command.account;
    if (place.table == Table::kTrades) return rows_.trades[place.index].command.account;
    return rows_.orders[place.index].command.account;
  }

  void GroupByCode() {
    std::map<AccountId, std::vector<RowPlace>> grouped;
    const auto add = [&](RowPlace place) {
      const absl::StatusOr<Placement>& placement = plan_.at(AccountOf(place));
      if (placement.ok()) {
        grouped[placement->code].push_back(place);
      } else {
        bad_names_.emplace(place, placement.status());
      }
    };
    // A parent must be opened before its children.
    for (const AccountLevel level : kLevels) {
      for (size_t i = 0; i < rows_.account_terms.size(); ++i) {
        if (plan_.at(AccountOf({Table::kTerms, i}))->level == level) add({Table::kTerms, i});
      }
    }
    for (const auto& [table, count] : {std::pair{Table::kAccounts, rows_.accounts.size()},
                                       {Table::kCollateral, rows_.collateral.size()},
                                       {Table::kTrades, rows_.trades.size()},
                                       {Table::kOrders, rows_.orders.size()}}) {
      for (size_t i = 0; i < count; ++i) add({table, i});
    }
    for (auto& [id, places] : grouped)
      drafts_.push_back({id, std::move(places), book_.codes.Find(id).slot});
  }

  void Begin(Draft& draft) {
    if (draft.slot == nullptr) {
      draft.code = std::make_unique<SettlementCode>(AccountTree(draft.id), book_.market.Get(),
                                                    book_.setting());
    } else {
      CodeLock lock(draft.slot->mutex);
      CopyExcerpt(draft);
      lock.unlock();
      draft.accounts_before = draft.code->tree().size();
      draft.bytes_before = BytesOf(*draft.code);
    }
  }

  // Copies only as much of the code's history as its rows can meet, so a long one costs nothing.
  void CopyExcerpt(Draft& draft) const {
    const SettlementCode& code = *draft.slot->code;
    const AccountTree& tree = code.tree();
    std::map<AccountId, Wanted> wanted;
    bool rebuilds_sums = false;
    for (const auto [table, i] : draft.rows) {
      Wanted& own = wanted[AccountOf({table, i})];
      if (table == Table::kCollateral)
        own.collateral_moves.push_back(rows_.collateral[i].command.id);
      if (table == Table::kTrades) own.trades.push_back(rows_.trades[i].command.id);
      if (table == Table::kOrders) own.orders.push_back(rows_.orders[i].command.id);
      if (table != Table::kTerms) continue;
      const AccountTerms& terms = rows_.account_terms[i].command;
      const std::optional<Node> node = tree.Find(terms.account);
      rebuilds_sums |= node && tree.TermsOf(*node).price_advantage != terms.price_advantage;
    }
    for (Node node = 0; rebuilds_sums && node < tree.size(); ++node)
      wanted[tree.id(node)].all_held = true;
    draft.code = std::make_unique<SettlementCode>(code.Excerpt(wanted));
    draft.changes_seen = draft.slot->changes;
  }

  // A code with many rows is too long a step to leave to idle time.
  void ApplyAllRows() {
    constexpr size_t kMostRowsInIdleTime = 64;
    std::vector<Draft*> small;
    std::vector<Draft*> large;
    for (Draft& draft : drafts_)
      (draft.rows.size() <= kMostRowsInIdleTime ? small : large).push_back(&draft);
    ParallelFor(large.size(), [&](size_t i) { ApplyRows(*large[i], /*may_stop=*/true); });
    ParallelForInIdleTime(small.size(), [&](size_t i) { ApplyRows(*small[i], /*may_stop=*/true); });
  }

  // If the growth of the sums alone passes the budget, the load is sure to be refused. With
  // `may_stop` it ends there, before it takes all the memory.
  void ApplyRows(Draft& draft, bool may_stop) {
    SettlementCode& code = *draft.code;
    const AccountTree& tree = code.tree();
    const Market::WorkspaceLease workspace = code.market().LeaseWorkspace();
    draft.faults.clear();
    if (draft.slot != nullptr || book_.journal != nullptr) {
      draft.journal = std::make_unique<DraftJournal>();
      if (draft.slot == nullptr)
        draft.journal->facts.emplace_back(draft.id, AccountTerms{draft.id});
      code.SetJournal(draft.journal.get());
    }
    std::set<Node> shown = {kCodeNode};
    size_t bytes_of_sums = code.portfolio().BytesIn(code.market());
    for (const RowPlace place : draft.rows) {
      if (may_stop && growth_of_sums_ > std::max(book_.memory.budget(), kSmallLoadBytes)) {
        stopped_ = true;
        return;
      }
      absl::Status status = ApplyRow(code, place, *workspace);
      if (const size_t now = code.portfolio().BytesIn(code.market()); now > bytes_of_sums)
        growth_of_sums_ += now - std::exchange(bytes_of_sums, now);
      if (!status.ok()) draft.faults.emplace_back(place, std::move(status));
      const Node node = tree.Find(AccountOf(place)).value_or(kCodeNode);
      shown.insert({node, tree.terms(node).parent});
    }
    const std::vector<AccountLimit> limits = CodeLimits(code, *workspace).All();
    draft.limits.clear();
    for (const Node node : shown) draft.limits.push_back(limits[node]);
  }

  absl::Status ApplyRow(SettlementCode& code, RowPlace place, Workspace& workspace) {
    const size_t i = place.index;
    if (place.table == Table::kTerms) {
      return SetAccountTerms(code, rows_.account_terms[i].command, workspace).status();
    }
    const AccountHandle named(code, code.tree().Find(AccountOf(place)).value_or(kCodeNode),
                              workspace);
    if (place.table == Table::kAccounts) return ReopenAccount(named).status();
    PLIMSOLL_TRY(named.CheckOpen());
    if (place.table == Table::kCollateral) {
      PLIMSOLL_ASSIGN(result_.collateral[i], MoveCollateral(named, rows_.collateral[i].command));
    } else if (place.table == Table::kTrades) {
      PLIMSOLL_ASSIGN(const BookedTrade booked, BookTrade(named, rows_.trades[i].command));
      result_.trade_values[i] = booked.value;
      result_.trade_notes[i] = booked.note;
    } else if (place.table == Table::kOrders) {
      PLIMSOLL_ASSIGN(result_.orders[i], PlaceOrder(named, rows_.orders[i].command, Figures::kAll));
    }
    return absl::OkStatus();
  }

  std::string OriginOf(RowPlace place) const {
    const auto origin = [&](std::string_view table, const auto& rows) {
      return LabelOfRow(rows[place.index].origin, table, place.index);
    };
    if (place.table == Table::kTerms) return origin("account_terms", rows_.account_terms);
    if (place.table == Table::kAccounts) return origin("accounts", rows_.accounts);
    if (place.table == Table::kCollateral) return origin("collateral", rows_.collateral);
    if (place.table == Table::kTrades) return origin("trades", rows_.trades);
    return origin("orders", rows_.orders);
  }

  absl::Status CheckMemory() const {
    size_t new_codes = 0;
    size_t growth = 0;
    for (const Draft& draft : drafts_) {
      new_codes += draft.slot == nullptr ? 1 : 0;
      growth += std::max(BytesOf(*draft.code), draft.bytes_before) - draft.bytes_before;
    }
    if (stopped_) growth = std::max(growth, growth_of_sums_.load());
    // A small load skips the budget, as a single command does, so that a full book still takes a
    // deposit from a file.
    if (!stopped_ && new_codes == 0 && growth <= kSmallLoadBytes) return absl::OkStatus();
    return book_.memory.Admit(new_codes, growth);
  }

  absl::Status Outcome() const {
    std::map<RowPlace, absl::Status> in_order = bad_names_;
    for (const Draft& draft : drafts_) in_order.insert(draft.faults.begin(), draft.faults.end());
    Faults faults;
    for (const auto& [place, status] : in_order) faults.Add(At(OriginOf(place), status));
    return faults.ToStatus();
  }

  // A code that changed meanwhile has its rows run again.
  absl::Status Commit() {
    std::deque<PendingDraft> pending;
    std::vector<PendingChange*> parts;
    for (Draft& draft : drafts_) {
      if (draft.slot == nullptr) continue;
      parts.push_back(&pending.emplace_back(draft, [this, &draft](CodeLock* lock) {
        CopyExcerpt(draft);
        if (lock != nullptr) lock->unlock();
        ApplyRows(draft, /*may_stop=*/false);
      }));
    }
    JointChange joint;
    joint.Enlist(std::move(parts));
    PLIMSOLL_TRY(Outcome());
    PLIMSOLL_TRY(KeepFacts());
    joint.Commit();
    joint.Finish();
    for (Draft& draft : drafts_) {
      if (draft.slot == nullptr) {
        draft.code->SetJournal(book_.journal);
        draft.code->ArchiveClosedOrders();
        book_.codes.AddCode(std::move(draft.code));
      } else {
        const std::scoped_lock lock(draft.slot->mutex);
        book_.codes.SetRoutes(*draft.slot, draft.accounts_before);
      }
      if (book_.calls.is_running()) book_.codes.Find(draft.id).slot->ReviewCalls();
    }
    return absl::OkStatus();
  }

  // The facts are only lent to the journal, since the open codes have yet to apply them.
  absl::Status KeepFacts() {
    if (book_.journal == nullptr) return absl::OkStatus();
    BookChange change;
    std::vector<Draft*> lenders;
    for (Draft& draft : drafts_) {
      if (draft.journal->facts.empty()) continue;
      change.codes.push_back({draft.id, std::move(draft.journal->facts)});
      lenders.push_back(&draft);
    }
    if (lenders.empty()) return absl::OkStatus();
    PLIMSOLL_TRY(book_.Keep(change));
    for (size_t i = 0; i < lenders.size(); ++i)
      lenders[i]->journal->facts = std::move(change.codes[i].facts);
    return absl::OkStatus();
  }

  BookParts& book_;
  const BookRows& rows_;
  AccountPlan plan_;
  std::map<RowPlace, absl::Status> bad_names_;
  std::vector<Draft> drafts_;
  std::atomic<size_t> growth_of_sums_ = 0;
  std::atomic<bool> stopped_ = false;
  LoadResult result_;
};

}  // namespace

absl::StatusOr<LoadResult> LoadRows(BookParts& book, const BookRows& rows, LoadMode mode) {
  return Loader(book, rows).Run(mode == LoadMode::kCommit);
}

}  // namespace plimsoll
