#include "plimsoll/engine/book/book.h"

#include <algorithm>

#include "plimsoll/engine/book/account_plan.h"
#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/core/version.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/ledger/reconciler.h"

namespace plimsoll {
namespace {

constexpr size_t kMostStatusWarnings = 1'000;

absl::StatusOr<Decision> RedirectOrRefuse(const AccountTable& accounts, const AccountId& id) {
  const std::optional<Elsewhere> elsewhere = accounts.FindElsewhere(id);
  return elsewhere ? elsewhere->redirect : RefuseUnknown(accounts, id);
}

// Needs the structure locked.
absl::StatusOr<bool> Define(AccountTable& accounts, const AccountTerms& terms) {
  PLIMSOLL_ASSIGN(const Placement placement, PlanAccount(accounts, terms));
  AccountSlot* slot = accounts.Find(placement.code).slot;
  if (slot == nullptr) {
    AccountTree tree(terms.account);
    tree.Define(terms);
    auto account =
        std::make_unique<SettlementCode>(std::move(tree), accounts.market(), accounts.setting());
    PLIMSOLL_TRY(accounts.Keep({.codes = {{terms.account, {{terms.account, terms}}}}}));
    accounts.AddCode(std::move(account));
    return true;
  }
  return slot->Change([&](SettlementCode& account, Workspace& workspace) {
    const Node first_new = account.tree().size();
    absl::StatusOr<bool> changed = account.Define(terms, workspace);
    accounts.SetRoutes(*slot, first_new);
    return changed;
  });
}

}  // namespace

absl::Status NoSuchAccount(const AccountId& id) {
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return absl::NotFoundError(fmt::format("account: {} is not open", Quote(id.text())));
}

absl::StatusOr<Decision> RefuseUnknown(const AccountTable& accounts, const AccountId& id) {
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return Decision{.reason = Reason::kUnknownAccount,
                  .market_version = accounts.market()->version()};
}

Book::Book(std::shared_ptr<const Market> market, BookOptions options)
    : accounts_(std::make_unique<AccountTable>(std::move(market), options)) {}

Book::~Book() = default;

AccountTable& AccountsOf(const Book& book) { return *book.accounts_; }

absl::StatusOr<bool> Book::OpenAccount(const AccountId& account) {
  const auto structure = accounts_->LockStructure();
  if (accounts_->Find(account).slot != nullptr) return false;
  return Define(*accounts_, {account});
}

absl::StatusOr<bool> Book::DefineAccount(const AccountTerms& terms) {
  const auto structure = accounts_->LockStructure();
  return Define(*accounts_, terms);
}

absl::StatusOr<CollateralResult> Book::MoveCollateral(const CollateralMove& move) {
  PLIMSOLL_TRY(CheckId("id", move.id.text()));
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(move.account));
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.MoveCollateral(route.node, move, workspace);
  });
}

absl::StatusOr<RestrictionResult> Book::RestrictCode(const Restriction& restriction) {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(restriction.account));
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.Restrict(route.node, restriction, workspace);
  });
}

absl::StatusOr<TradeResult> Book::BookTrade(const Trade& trade) {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(trade.account));
  return route.slot->Change(
      [&](SettlementCode& account, Workspace& workspace) -> absl::StatusOr<TradeResult> {
        PLIMSOLL_ASSIGN(const SettlementCode::Booked booked,
                        account.BookTrade(route.node, trade, workspace));
        return account.ResultOf(booked, workspace);
      });
}

absl::StatusOr<TradeEndResult> Book::CancelTrade(const TradeCancellation& cancellation) {
  return TerminateTrade({cancellation.account, cancellation.id, cancellation.trade, Decimal()});
}

absl::StatusOr<TradeEndResult> Book::TerminateTrade(const Termination& termination) {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(termination.account));
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.EndTrade(route.node, termination, workspace);
  });
}

absl::StatusOr<TradeResult> Book::FillOrder(const Fill& fill) {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(fill.account));
  return route.slot->Change(
      [&](SettlementCode& account, Workspace& workspace) -> absl::StatusOr<TradeResult> {
        PLIMSOLL_ASSIGN(const SettlementCode::Booked booked,
                        account.FillOrder(route.node, fill, workspace));
        return account.ResultOf(booked, workspace);
      });
}

absl::StatusOr<Decision> Book::CheckOrder(const Order& order, Figures figures) const {
  PrefetchBytes(&order, sizeof(order));
  const Route route = accounts_->Find(order.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*accounts_, order.account);
  return route.slot->Read([&](SettlementCode& account, Workspace& workspace) {
    return account.CheckOrder(route.node, order.deal, figures, workspace);
  });
}

absl::StatusOr<Decision> Book::PlaceOrder(const Order& order, Figures figures) {
  const Route route = accounts_->Find(order.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*accounts_, order.account);
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.PlaceOrder(route.node, order, figures, workspace);
  });
}

absl::StatusOr<Decision> Book::AmendOrder(const Amendment& amendment, Figures figures) {
  const Route route = accounts_->Find(amendment.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*accounts_, amendment.account);
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.AmendOrder(route.node, amendment, figures, workspace);
  });
}

absl::StatusOr<CancelResult> Book::CancelOrder(const Cancellation& cancellation) {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(cancellation.account));
  return route.slot->Change([&](SettlementCode& account, Workspace& workspace) {
    return account.CancelOrder(route.node, cancellation, workspace);
  });
}

absl::StatusOr<Statement> Book::GetStatement(const AccountId& account) const {
  PLIMSOLL_TRY(accounts_->Require(account).status());
  const AccountTable::Statements all = accounts_->statements();
  const auto found = std::ranges::lower_bound(
      *all, account, {},
      [](const Statement& one) -> const AccountId& { return one.limit.account; });
  if (found != all->end() && found->limit.account == account) return *found;
  return absl::NotFoundError(
      fmt::format("account: {} has been through no clearing", Quote(account.text())));
}

absl::StatusOr<AccountLimit> Book::GetLimit(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(account));
  return route.slot->Read(
      [&](SettlementCode& held, Workspace& workspace) -> absl::StatusOr<AccountLimit> {
        return held.Limit(route.node, workspace);
      });
}

std::vector<AccountLimit> Book::ListLimits() const {
  std::vector<AccountLimit> limits;
  for (AccountSlot* slot : accounts_->Codes()) {
    std::ranges::move(slot->Read([](SettlementCode& account, Workspace& workspace) {
      return account.Limits(workspace);
    }),
                      std::back_inserter(limits));
  }
  std::ranges::sort(limits, {}, &AccountLimit::account);
  return limits;
}

absl::StatusOr<Positions> Book::ListPositions(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, accounts_->Require(account));
  PLIMSOLL_ASSIGN(Positions positions,
                  route.slot->Read([&](const SettlementCode& held,
                                       Workspace& workspace) -> absl::StatusOr<Positions> {
                    return held.ToPositions(route.node, workspace);
                  }));
  std::ranges::sort(positions.trades, {}, &Positions::HeldTrade::id);
  std::ranges::sort(positions.orders, {}, &Positions::OpenOrder::id);
  std::ranges::stable_sort(positions.listed, {}, &Positions::Listed::account);
  return positions;
}

BookStatus Book::GetStatus() const {
  const std::shared_ptr<const Market> market = accounts_->market();
  BookStatus status{.version = std::string(Version()),
                    .instruction_set = std::string(InstructionSet()),
                    .as_of = market->data().as_of,
                    .base_currency = market->data().currencies.front().name,
                    .warnings = market->scenarios().warnings,
                    .market_version = market->version()};
  for (const Segment& segment : market->layout().segments) status.scenarios += segment.count;
  for (AccountSlot* slot : accounts_->Codes()) {
    slot->Read([&](const SettlementCode& account, Workspace& /*workspace*/) {
      const AccountTree& tree = account.tree();
      if (tree.faulty() && status.warnings.size() < kMostStatusWarnings)
        status.warnings.push_back(DescribeFault(slot->id, tree.condition().fault));
      status.accounts += tree.size();
      status.open_orders += tree.open_orders();
      for (Node node = 0; node < tree.size(); ++node)
        status.trades += tree.ledger(node).held_trades();
    });
  }
  return status;
}

Reconciliation Book::Reconcile() const {
  // The holdings point into the ledgers, which only the holder of this lock can replace or prune.
  const auto structure = accounts_->LockStructure();
  const std::shared_ptr<const Market> market = accounts_->market();
  Reconciler reconciler;
  for (AccountSlot* slot : accounts_->Codes()) {
    Holdings holdings;
    slot->Read([&](const SettlementCode& account, Workspace& /*workspace*/) {
      holdings = account.tree().ToHoldings();
    });
    reconciler.Add(holdings, *market);
  }
  return reconciler.Finish(market->data().as_of, market->version());
}

}  // namespace plimsoll
