#include "plimsoll/engine/book/book.h"

#include <algorithm>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/book/id_rules.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {
namespace {

absl::StatusOr<AccountSlot*> Require(const AccountTable& accounts, const AccountId& id) {
  if (AccountSlot* slot = accounts.Find(id)) return slot;
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return absl::NotFoundError(fmt::format("account: {} is not open", Quote(id.text())));
}

// To a gateway an unknown code is one more reason to refuse an order.
absl::StatusOr<Decision> RefuseUnknown(const AccountTable& accounts, const AccountId& id) {
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return Decision{.reason = Reason::kUnknownAccount,
                  .market_version = accounts.market()->version()};
}

}  // namespace

Book::Book(std::shared_ptr<const Market> market, BookOptions options)
    : accounts_(std::make_unique<AccountTable>(std::move(market), options)) {}

Book::~Book() = default;

AccountTable& AccountsOf(const Book& book) { return *book.accounts_; }

absl::StatusOr<bool> Book::OpenAccount(const AccountId& account) {
  PLIMSOLL_TRY(CheckId("account", account.text()));
  const auto structure = accounts_->LockStructure();
  if (accounts_->Find(account) != nullptr) return false;
  PLIMSOLL_TRY(CheckNoLookalike(account, accounts_->FindLookalike(account)));
  PLIMSOLL_TRY(accounts_->CheckRoomFor(1));
  accounts_->Add(account, std::make_unique<Account>(accounts_->market()));
  return true;
}

absl::StatusOr<CollateralResult> Book::MoveCollateral(const CollateralMove& move) {
  PLIMSOLL_TRY(CheckId("id", move.id.text()));
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, move.account));
  return slot->Change([&](Account& account, Workspace& workspace) {
    return account.MoveCollateral(move, workspace);
  });
}

absl::StatusOr<TradeResult> Book::BookTrade(const Trade& trade) {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, trade.account));
  return slot->Change([&](Account& account, Workspace& workspace) -> absl::StatusOr<TradeResult> {
    PLIMSOLL_ASSIGN(const Account::Booked booked, account.BookTrade(trade, workspace));
    return account.ResultOf(booked, workspace);
  });
}

absl::StatusOr<TradeEndResult> Book::CancelTrade(const TradeCancellation& cancellation) {
  return TerminateTrade({cancellation.account, cancellation.id, cancellation.trade, Decimal()});
}

absl::StatusOr<TradeEndResult> Book::TerminateTrade(const Termination& termination) {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, termination.account));
  return slot->Change([&](Account& account, Workspace& workspace) {
    return account.EndTrade(termination, workspace);
  });
}

absl::StatusOr<TradeResult> Book::FillOrder(const Fill& fill) {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, fill.account));
  return slot->Change([&](Account& account, Workspace& workspace) -> absl::StatusOr<TradeResult> {
    PLIMSOLL_ASSIGN(const Account::Booked booked, account.FillOrder(fill, workspace));
    return account.ResultOf(booked, workspace);
  });
}

absl::StatusOr<Decision> Book::CheckOrder(const Order& order, Figures figures) const {
  AccountSlot* slot = accounts_->Find(order.account);
  if (slot == nullptr) return RefuseUnknown(*accounts_, order.account);
  return slot->Read([&](Account& account, Workspace& workspace) {
    return account.CheckOrder(order.deal, figures, workspace);
  });
}

absl::StatusOr<Decision> Book::PlaceOrder(const Order& order, Figures figures) {
  AccountSlot* slot = accounts_->Find(order.account);
  if (slot == nullptr) return RefuseUnknown(*accounts_, order.account);
  return slot->Change([&](Account& account, Workspace& workspace) {
    return account.PlaceOrder(order, figures, workspace);
  });
}

absl::StatusOr<Decision> Book::AmendOrder(const Amendment& amendment, Figures figures) {
  AccountSlot* slot = accounts_->Find(amendment.account);
  if (slot == nullptr) return RefuseUnknown(*accounts_, amendment.account);
  return slot->Change([&](Account& account, Workspace& workspace) {
    return account.AmendOrder(amendment, figures, workspace);
  });
}

absl::StatusOr<CancelResult> Book::CancelOrder(const Cancellation& cancellation) {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, cancellation.account));
  return slot->Change([&](Account& account, Workspace& workspace) {
    return account.CancelOrder(cancellation, workspace);
  });
}

absl::StatusOr<Statement> Book::GetStatement(const AccountId& account) const {
  PLIMSOLL_TRY(Require(*accounts_, account).status());
  const AccountTable::Statements all = accounts_->statements();
  const auto found = std::ranges::lower_bound(
      *all, account, {},
      [](const Statement& one) -> const AccountId& { return one.limit.account; });
  if (found != all->end() && found->limit.account == account) return *found;
  return absl::NotFoundError(
      fmt::format("account: {} has been through no clearing", Quote(account.text())));
}

absl::StatusOr<AccountLimit> Book::GetLimit(const AccountId& account) const {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, account));
  return slot->Read(
      [&](Account& held, Workspace& workspace) { return held.Limit(account, workspace); });
}

std::vector<AccountLimit> Book::ListLimits() const {
  std::vector<AccountLimit> limits;
  for (AccountSlot* slot : accounts_->All()) {
    limits.push_back(slot->Read([&](Account& account, Workspace& workspace) {
      return account.Limit(slot->id, workspace);
    }));
  }
  return limits;
}

absl::StatusOr<Positions> Book::ListPositions(const AccountId& account) const {
  PLIMSOLL_ASSIGN(AccountSlot * slot, Require(*accounts_, account));
  Positions positions = slot->Read([](const Account& held, Workspace& /*workspace*/) {
    Positions now = held.ledger().ToPositions();
    now.market_version = held.market().version();
    return now;
  });
  std::ranges::sort(positions.trades, {}, &Positions::HeldTrade::id);
  std::ranges::sort(positions.orders, {}, &Positions::OpenOrder::id);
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
  for (AccountSlot* slot : accounts_->All()) {
    ++status.accounts;
    slot->Read([&](const Account& account, Workspace& /*workspace*/) {
      status.trades += account.ledger().held_trades();
      status.open_orders += account.ledger().open_orders();
    });
  }
  return status;
}

}  // namespace plimsoll
