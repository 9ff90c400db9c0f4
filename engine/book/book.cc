#include "plimsoll/engine/book/book.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/corrections.h"
#include "plimsoll/engine/accounts/interventions.h"
#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/positions.h"
#include "plimsoll/engine/book/loader.h"
#include "plimsoll/engine/book/queries.h"
#include "plimsoll/engine/clearing/bound_moves.h"
#include "plimsoll/engine/clearing/market_session.h"
#include "plimsoll/engine/clearing/price_ticks.h"
#include "plimsoll/engine/codes/account_plan.h"
#include "plimsoll/engine/codes/book_calls.h"
#include "plimsoll/engine/codes/book_orders.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/codes/transfers.h"
#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/fills.h"
#include "plimsoll/engine/orders/order_changes.h"
#include "plimsoll/engine/orders/orders.h"
#include "plimsoll/engine/orders/restrictions.h"

namespace plimsoll {
namespace {

// Whether the account has had a command of that kind under the same id.
template <typename Command>
bool HasUsedId(const Ledger& ledger, const Command& command) {
  if constexpr (std::is_same_v<decltype(command.id), TradeId>) {
    return ledger.Find(command.id) != nullptr;
  } else if constexpr (std::is_same_v<Command, CollateralMove>) {
    return ledger.Recall<CollateralFact>(command.id) != nullptr;
  } else if constexpr (std::is_same_v<Command, Restriction>) {
    return ledger.Recall<RestrictionFact>(command.id) != nullptr;
  } else if constexpr (std::is_constructible_v<Intervention, Command>) {
    return ledger.Recall<InterventionFact>(command.id) != nullptr;
  } else {
    return false;
  }
}

// The accounts that must open again before the fill can be booked, from the top down.
absl::StatusOr<std::vector<AccountId>> ClosedAccountsOf(const AccountHandle& account,
                                                        const Fill& fill) {
  const AccountTree& tree = account.tree();
  std::vector<AccountId> closed;
  if (fill.notional <= Decimal() || !FindOrder(account, fill.order).ok()) return closed;
  for (const AccountLevel level : kLevels) {
    const std::optional<Node> above = tree.Above(account.node(), level);
    if (above && tree.terms(*above).closed) closed.push_back(tree.id(*above));
  }
  return closed;
}

// Gives run(account, command) under the lock of the code that the command names.
template <typename Command, typename Run>
auto RunOnAccount(const BookParts& book, const Command& command, const Run& run)
    -> std::invoke_result_t<Run, const AccountHandle&, const Command&> {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, command.account));
  return route.Change([&](const AccountHandle& account) -> decltype(run(account, command)) {
    // A closed account still answers a retry.
    if (absl::Status open = account.CheckOpen();
        !open.ok() && !HasUsedId(account.ledger(), command))
      return open;
    return run(account, command);
  });
}

// Gives ask(account) under the lock of the account's code.
template <typename Result, typename Ask>
absl::StatusOr<Result> AskAccount(const BookParts& book, const AccountId& id, const Ask& ask) {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, id));
  return route.Read([&](const AccountHandle& account) -> absl::StatusOr<Result> {
    PLIMSOLL_TRY(account.CheckOpen());
    return ask(account);
  });
}

absl::StatusOr<Decision> RedirectOrRefuse(const BookParts& book, const AccountId& id) {
  const std::optional<Elsewhere> elsewhere = FindElsewhere(book, id);
  return elsewhere ? elsewhere->redirect : RefuseUnknown(book, id);
}

// Gives decide(account) under the lock of the account's code. A closed account is refused as an
// unknown one is, so nothing is recorded and the command's id stays free.
template <typename Decide>
absl::StatusOr<Decision> DecideOnAccount(const BookParts& book, const AccountId& id,
                                         const Decide& decide) {
  const Route route = book.codes.Find(id);
  if (route.slot == nullptr) return RedirectOrRefuse(book, id);
  return route.Change([&](const AccountHandle& account) -> absl::StatusOr<Decision> {
    if (!account.tree().terms(account.node()).closed) return decide(account);
    return Decision{.reason = Reason::kUnknownAccount,
                    .market_version = account.market().version()};
  });
}

}  // namespace

Book::Book(std::shared_ptr<const Market> market, BookOptions options)
    : parts_(std::make_unique<BookParts>(std::move(market), options)) {}

Book::~Book() = default;

absl::StatusOr<bool> Book::OpenAccount(const AccountId& account) {
  const auto structure = parts_->LockStructure();
  return plimsoll::OpenAccount(*parts_, account);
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

absl::StatusOr<bool> Book::CloseAccount(const AccountClosure& closure) {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(*parts_, closure.account));
  return route.Change(
      [&](const AccountHandle& account) { return plimsoll::CloseAccount(account, closure); });
}

absl::StatusOr<PostingResult> Book::AdjustBalances(const Adjustment& adjustment) {
  return RunOnAccount(*parts_, adjustment, &plimsoll::AdjustBalances);
}

absl::StatusOr<TransferResult> Book::TransferHoldings(const Transfer& transfer) {
  return HandOver(*parts_, transfer);
}

absl::StatusOr<TransferResult> Book::CloseOutPositions(const CloseOut& close_out) {
  return HandOver(*parts_, close_out);
}

absl::StatusOr<TradeResult> Book::BookTrade(const Trade& trade) {
  return RunOnAccount(*parts_, trade, [](const AccountHandle& account, const Trade& command) {
    return WithLimit(account, plimsoll::BookTrade(account, command));
  });
}

absl::StatusOr<TradeEndResult> Book::CancelTrade(const TradeCancellation& cancellation) {
  return RunOnAccount(*parts_, cancellation, &plimsoll::CancelTrade);
}

absl::StatusOr<TradeEndResult> Book::TerminateTrade(const Termination& termination) {
  return RunOnAccount(*parts_, termination, &EndTrade);
}

absl::StatusOr<PostingResult> Book::CorrectTrade(const Correction& correction) {
  return RunOnAccount(*parts_, correction, &plimsoll::CorrectTrade);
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
  return DecideOnAccount(*parts_, order.account, [&](const AccountHandle& account) {
    return plimsoll::PlaceOrder(account, order, figures);
  });
}

absl::StatusOr<Decision> Book::AmendOrder(const Amendment& amendment, Figures figures) {
  return DecideOnAccount(*parts_, amendment.account, [&](const AccountHandle& account) {
    return plimsoll::AmendOrder(account, amendment, figures);
  });
}

absl::StatusOr<CancelResult> Book::CancelOrder(const Cancellation& cancellation) {
  return RunOnAccount(*parts_, cancellation, &plimsoll::CancelOrder);
}

absl::StatusOr<TradeResult> Book::FillOrder(const Fill& fill) {
  const auto book_it = [](const AccountHandle& account, const Fill& command) {
    return WithLimit(account, plimsoll::FillOrder(account, command));
  };
  absl::StatusOr<TradeResult> result = RunOnAccount(*parts_, fill, book_it);
  if (!absl::IsNotFound(result.status())) return result;
  // The trade has been made, and its other side is booked. So a late fill opens a closed account.
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(*parts_, fill.account));
  PLIMSOLL_ASSIGN(
      const std::vector<AccountId> closed,
      route.Read([&](const AccountHandle& account) { return ClosedAccountsOf(account, fill); }));
  if (closed.empty()) return result;
  for (const AccountId& account : closed) PLIMSOLL_TRY(OpenAccount(account).status());
  return RunOnAccount(*parts_, fill, book_it);
}

absl::StatusOr<MassCancelResult> Book::CancelOrders(const MassCancellation& cancellation) {
  return cancellation.account.empty()
             ? CancelAcrossCodes(*parts_, cancellation)
             : RunOnAccount(*parts_, cancellation, &plimsoll::CancelOrders);
}

absl::StatusOr<OrderStatus> Book::GetOrder(const OrderQuery& query) const {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(*parts_, query.account));
  return route.Read([&](const AccountHandle& account) -> absl::StatusOr<OrderStatus> {
    PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(account, query.order));
    return StatusOf(account, *order);
  });
}

absl::StatusOr<OpenOrdersPage> Book::ListOrders(const OpenOrdersQuery& query) const {
  return ListOpenOrders(*parts_, query);
}

void Book::SetTime(UtcTime now) { parts_->calls.SetTime(now); }

void Book::ReviewCalls() { ReviewBookCalls(*parts_); }

absl::StatusOr<std::vector<CallRecord>> Book::ListCalls(const CallQuery& query) const {
  return plimsoll::ListCalls(*parts_, query);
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
  return AskAccount<AccountLimit>(*parts_, account, [](const AccountHandle& found) {
    return CodeLimits(found).Of(found.node());
  });
}

std::vector<AccountLimit> Book::ListLimits() const { return AllLimits(*parts_); }

absl::StatusOr<Positions> Book::ListPositions(const AccountId& account) const {
  absl::StatusOr<Positions> positions = AskAccount<Positions>(*parts_, account, PositionsOf);
  if (positions.ok()) Sort(*positions);
  return positions;
}

BookStatus Book::GetStatus() const { return StatusOf(*parts_); }

Reconciliation Book::Reconcile() const { return ReconcileBook(*parts_); }

}  // namespace plimsoll
