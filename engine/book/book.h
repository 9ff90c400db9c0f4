#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <memory>
#include <vector>

#include "plimsoll/engine/codes/book_options.h"
#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"

// The engine as its callers see it. Book is the public facade, and passes each call to the folder
// that does the work. The server also has a read-only view of a book, in book_view.h, and an
// interface for storing and replicating it, in book_state.h. There is no other way in.
namespace plimsoll {

struct BookParts;
class Market;
struct MarketDefinition;

// Every settlement code's collateral, trades and orders, and their limits.
//
// Thread-safe: a call holds only its own code's lock, so different codes run in parallel. A refusal
// is an answer and not an error. An error starts with the field at fault, and has changed nothing.
class Book {
 public:
  explicit Book(std::shared_ptr<const Market> market, BookOptions options = {});
  Book(const Book&) = delete;
  Book& operator=(const Book&) = delete;
  ~Book();

  // Opens a settlement code, or any closed account again. Gives false if the account was open
  // already.
  absl::StatusOr<bool> OpenAccount(const AccountId& account);
  // Opens a code, a broker or a section, or sets its terms anew. Gives false if the account had
  // these terms already.
  absl::StatusOr<bool> DefineAccount(const AccountTerms& terms);
  absl::StatusOr<CollateralResult> MoveCollateral(const CollateralMove& move);
  absl::StatusOr<RestrictionResult> RestrictCode(const Restriction& restriction);
  // Gives false for a retry. A closed account has no limit and takes no new command, but a late
  // fill opens it again.
  absl::StatusOr<bool> CloseAccount(const AccountClosure& closure);

  absl::StatusOr<PostingResult> AdjustBalances(const Adjustment& adjustment);
  // Each changes both accounts in one step, or neither. The receiver is refused if it is
  // restricted, or if a limit of its would be negative and lower than before. The sender's is not
  // checked.
  absl::StatusOr<TransferResult> TransferHoldings(const Transfer& transfer);
  absl::StatusOr<TransferResult> CloseOutPositions(const CloseOut& close_out);

  // A trade has already been made, so it is booked whatever the limit.
  absl::StatusOr<TradeResult> BookTrade(const Trade& trade);
  absl::StatusOr<TradeEndResult> CancelTrade(const TradeCancellation& cancellation);
  absl::StatusOr<TradeEndResult> TerminateTrade(const Termination& termination);
  // It also takes a trade that a clearing has netted or seen mature, for as long as its id is kept.
  absl::StatusOr<PostingResult> CorrectTrade(const Correction& correction);

  // Decides as PlaceOrder would, but reserves nothing and allocates nothing.
  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  // If the order is accepted, its possible losses are reserved until it is cancelled or filled.
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll);
  // A refused amendment leaves the order as it was.
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment, Figures figures = Figures::kAll);
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation);
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill);
  // Each code's orders go in one step. With no account, the codes are taken in turn.
  absl::StatusOr<MassCancelResult> CancelOrders(const MassCancellation& cancellation);
  // A closed or refused order is found for as long as its id is kept.
  absl::StatusOr<OrderStatus> GetOrder(const OrderQuery& query) const;
  // An order that stays open while the pages are read is on exactly one of them.
  absl::StatusOr<OpenOrdersPage> ListOrders(const OpenOrdersQuery& query) const;

  // The book has no clock, and keeps no calls until SetTime is first called. A call gets the latest
  // time that was set, so set it before each command that changes anything. That is quick. Call
  // ReviewCalls every so often, to find the calls that have become overdue by that time.
  void SetTime(UtcTime now);
  void ReviewCalls();
  // The oldest call comes first. Each code keeps the last 100 that have ended.
  absl::StatusOr<std::vector<CallRecord>> ListCalls(const CallQuery& query = {}) const;

  // Applies every row in order, and opens the accounts that are new. If any row is bad, none is
  // applied.
  absl::StatusOr<LoadResult> Load(const BookRows& rows);

  // UpdateMarket and RunClearing build a new market from `definition`, or from the running one's if
  // that is null, apply the change to it, and swap it in whole. Orders and trades go on meanwhile;
  // loads and new accounts wait. After an error the old market is still running. A dry run changes
  // nothing, and reports what would happen, including the faults that would make the change fail.
  absl::StatusOr<MarketResult> UpdateMarket(
      const MarketChange& change,
      const std::shared_ptr<const MarketDefinition>& definition = nullptr);
  absl::StatusOr<ClearingResult> RunClearing(
      const MarketChange& change,
      const std::shared_ptr<const MarketDefinition>& definition = nullptr);

  // Sets a price feed's values, named as in MarketChange, but for fixings. It is an update that
  // needs no id, and in which a bad value is refused by itself. New prices of futures, options and
  // commodities revalue only the holdings that depend on them.
  absl::StatusOr<PricesResult> SetPrices(const NamedValues& values);

  // A widening and a shift swap in a new market too, but it shares the running one's scenarios.
  absl::StatusOr<WideningResult> WidenLimit(const Widening& widening);
  absl::StatusOr<ShiftResult> ShiftBounds(const BoundShift& shift);

  // Gives the shifts that the quotes call for. They are proposed to the operator, or are applied at
  // once if the commodity's shifts are automatic.
  absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const BestQuotes& quotes);
  // Gives false if that shift was not proposed.
  absl::StatusOr<bool> DismissShift(const ShiftTarget& target);
  absl::Status SetAutomaticShifts(const std::string& commodity, bool automatic);
  ShiftStatus GetShifts() const;
  // Waits up to `most` for events after the sequence number `after`, and gives none if none comes.
  // Only the last 10,000 events are kept.
  std::vector<ShiftEvent> WaitForShifts(uint64_t after, std::chrono::milliseconds most) const;

  BaseMargins GetBaseMargins() const;
  // Gives the ranges and corridors at the key terms and at `days`. An empty `commodity` asks for
  // every commodity.
  absl::StatusOr<std::vector<Corridors>> GetCorridors(const std::string& commodity = "",
                                                      const std::vector<int>& days = {}) const;

  // The account's statement from the latest clearing.
  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  // The limit of every account, sorted by name.
  std::vector<AccountLimit> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  BookStatus GetStatus() const;
  // Adds up the house's accounts, and finds the trades that lack their other side. It waits for any
  // change of market to end, and then reads the codes in turn while they go on trading.
  Reconciliation Reconcile() const;

 private:
  friend class BookView;
  friend class BookStateAccess;  // It is private to book_state.cc.

  std::unique_ptr<BookParts> parts_;
};

}  // namespace plimsoll
