#include "plimsoll/engine/book/book.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/positions.h"
#include "plimsoll/engine/book/loader.h"
#include "plimsoll/engine/book/queries.h"
#include "plimsoll/engine/clearing/bound_moves.h"
#include "plimsoll/engine/clearing/market_session.h"
#include "plimsoll/engine/clearing/price_ticks.h"
#include "plimsoll/engine/codes/account_plan.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/fills.h"
#include "plimsoll/engine/orders/order_changes.h"
#include "plimsoll/engine/orders/orders.h"
#include "plimsoll/engine/orders/restrictions.h"

namespace plimsoll {
namespace {

// Gives run(account, command) under the lock of the code that the command names.
template <typename Command, typename Run>
auto RunOnAccount(const BookParts& book, const Command& command, const Run& run)
    -> std::invoke_result_t<Run, const AccountHandle&, const Command&> {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, command.account));
  return route.Change([&](const AccountHandle& account) { return run(account, command); });
}

absl::StatusOr<Decision> RedirectOrRefuse(const BookParts& book, const AccountId& id) {
  const std::optional<Elsewhere> elsewhere = FindElsewhere(book, id);
  return elsewhere ? elsewhere->redirect : RefuseUnknown(book, id);
}

}  // namespace

Book::Book(std::shared_ptr<const Market> market, BookOptions options)
    : parts_(std::make_unique<BookParts>(std::move(market), options)) {}

Book::~Book() = default;

absl::StatusOr<bool> Book::OpenAccount(const AccountId& account) {
  const auto structure = parts_->LockStructure();
  if (parts_->codes.Find(account).slot != nullptr) return false;
  return plimsoll::DefineAccount(*parts_, {account});
}

absl::StatusOr<bool> Book::DefineAccount(const AccountTerms& terms) {
  const auto structure = parts_->LockStructure();
  return plimsoll::DefineAccount(*parts_, terms);
}

absl::StatusOr<CollateralResult> Book::MoveCollateral(const CollateralMove& move) {
  PLIMSOLL_TRY(CheckId("id", move.id.text()));
  return RunOnAccount(*parts_, move, &plimsoll::MoveCollateral);
}

absl::StatusOr<RestrictionResult> Book::RestrictCode(const Restriction& restriction) {
  return RunOnAccount(*parts_, restriction, &plimsoll::RestrictCode);
}

absl::StatusOr<TradeResult> Book::BookTrade(const Trade& trade) {
  return RunOnAccount(*parts_, trade, [](const AccountHandle& account, const Trade& command) {
    return WithLimit(account, plimsoll::BookTrade(account, command));
  });
}

absl::StatusOr<TradeEndResult> Book::CancelTrade(const TradeCancellation& cancellation) {
  return TerminateTrade({cancellation.account, cancellation.id, cancellation.trade, Decimal()});
}

absl::StatusOr<TradeEndResult> Book::TerminateTrade(const Termination& termination) {
  return RunOnAccount(*parts_, termination, &EndTrade);
}

absl::StatusOr<Decision> Book::CheckOrder(const Order& order, Figures figures) const {
  PrefetchBytes(&order, sizeof(order));
  const Route route = parts_->codes.Find(order.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*parts_, order.account);
  return route.Read([&](const AccountHandle& account) {
    return plimsoll::CheckOrder(account, order.deal, figures);
  });
}

absl::StatusOr<Decision> Book::PlaceOrder(const Order& order, Figures figures) {
  const Route route = parts_->codes.Find(order.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*parts_, order.account);
  return route.Change(
      [&](const AccountHandle& account) { return plimsoll::PlaceOrder(account, order, figures); });
}

absl::StatusOr<Decision> Book::AmendOrder(const Amendment& amendment, Figures figures) {
  const Route route = parts_->codes.Find(amendment.account);
  if (route.slot == nullptr) return RedirectOrRefuse(*parts_, amendment.account);
  return route.Change([&](const AccountHandle& account) {
    return plimsoll::AmendOrder(account, amendment, figures);
  });
}

absl::StatusOr<CancelResult> Book::CancelOrder(const Cancellation& cancellation) {
  return RunOnAccount(*parts_, cancellation, &plimsoll::CancelOrder);
}

absl::StatusOr<TradeResult> Book::FillOrder(const Fill& fill) {
  return RunOnAccount(*parts_, fill, [](const AccountHandle& account, const Fill& command) {
    return WithLimit(account, plimsoll::FillOrder(account, command));
  });
}

absl::StatusOr<LoadResult> Book::Load(const BookRows& rows) {
  return LoadRows(*parts_, rows, LoadMode::kCommit);
}

absl::StatusOr<MarketResult> Book::UpdateMarket(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  PLIMSOLL_ASSIGN(ClearingResult result,
                  ChangeMarket(*parts_, change, definition.get(), SessionKind::kIntraday));
  return std::move(result.market);
}

absl::StatusOr<ClearingResult> Book::RunClearing(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  return ChangeMarket(*parts_, change, definition.get(), SessionKind::kClearing);
}

absl::StatusOr<PricesResult> Book::SetPrices(const NamedValues& values) {
  return plimsoll::SetPrices(*parts_, values);
}

absl::StatusOr<WideningResult> Book::WidenLimit(const Widening& widening) {
  return BoundMoves(*parts_).Widen(widening);
}

absl::StatusOr<ShiftResult> Book::ShiftBounds(const BoundShift& shift) {
  return BoundMoves(*parts_).Shift(shift);
}

absl::StatusOr<std::vector<ShiftEvent>> Book::ReportQuotes(const BestQuotes& quotes) {
  return BoundMoves(*parts_).ReportQuotes(quotes);
}

absl::StatusOr<bool> Book::DismissShift(const ShiftTarget& target) {
  return BoundMoves(*parts_).Dismiss(target);
}

absl::Status Book::SetAutomaticShifts(const std::string& commodity, bool automatic) {
  return BoundMoves(*parts_).SetAutomatic(commodity, automatic);
}

ShiftStatus Book::GetShifts() const { return parts_->shifts.Status(); }

std::vector<ShiftEvent> Book::WaitForShifts(uint64_t after, std::chrono::milliseconds most) const {
  return parts_->shifts.WaitFor(after, most);
}

BaseMargins Book::GetBaseMargins() const {
  const std::shared_ptr<const Market> market = parts_->market.Get();
  return {market->listed().grid().BaseMargins(), market->version()};
}

absl::StatusOr<std::vector<Corridors>> Book::GetCorridors(const std::string& commodity,
                                                          const std::vector<int>& days) const {
  const std::shared_ptr<const Market> market = parts_->market.Get();
  PLIMSOLL_ASSIGN(std::vector<Corridors> all, market->commodity().CorridorsOf(commodity, days));
  for (Corridors& one : all) one.market_version = market->version();
  return all;
}

absl::StatusOr<Statement> Book::GetStatement(const AccountId& account) const {
  return LatestStatement(*parts_, account);
}

absl::StatusOr<AccountLimit> Book::GetLimit(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(*parts_, account));
  return route.Read([](const AccountHandle& found) -> absl::StatusOr<AccountLimit> {
    return CodeLimits(found).Of(found.node());
  });
}

std::vector<AccountLimit> Book::ListLimits() const { return AllLimits(*parts_); }

absl::StatusOr<Positions> Book::ListPositions(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(*parts_, account));
  absl::StatusOr<Positions> positions = route.Read(
      [](const AccountHandle& found) -> absl::StatusOr<Positions> { return PositionsOf(found); });
  if (positions.ok()) Sort(*positions);
  return positions;
}

BookStatus Book::GetStatus() const { return StatusOf(*parts_); }

Reconciliation Book::Reconcile() const { return ReconcileBook(*parts_); }

}  // namespace plimsoll
