#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <limits>
#include <memory>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"

namespace plimsoll {

class AccountTable;
class Market;
struct MarketDefinition;

struct BookOptions {
  size_t max_accounts = 100'000;  // codes, brokers and sections together
  // For the accounts' vectors, sums and facts. A new account, a load or a larger market that would
  // pass it is refused. A single order or trade never is.
  size_t max_vector_bytes = std::numeric_limits<size_t>::max();
  // Of one code, with its brokers and sections. One more is refused.
  size_t max_open_orders = std::numeric_limits<size_t>::max();
};

// Every settlement code's collateral, trades and orders, and their limits.
//
// Thread-safe: a call holds only its own code's lock, so different codes run in parallel. A refusal
// is an answer. An error starts with the field at fault, and has changed nothing.
class Book {
 public:
  explicit Book(std::shared_ptr<const Market> market, BookOptions options = {});
  Book(const Book&) = delete;
  Book& operator=(const Book&) = delete;
  ~Book();

  // False if it was open already.
  absl::StatusOr<bool> OpenAccount(const AccountId& account);
  // Opens a broker, a section or a code, or sets its terms anew. False if it had these already.
  absl::StatusOr<bool> DefineAccount(const AccountTerms& terms);
  absl::StatusOr<CollateralResult> MoveCollateral(const CollateralMove& move);
  absl::StatusOr<RestrictionResult> RestrictCode(const Restriction& restriction);
  absl::StatusOr<TradeResult> BookTrade(const Trade& trade);
  absl::StatusOr<TradeEndResult> CancelTrade(const TradeCancellation& cancellation);
  absl::StatusOr<TradeEndResult> TerminateTrade(const Termination& termination);

  // Decides as PlaceOrder would, but reserves nothing and allocates nothing.
  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll);
  // A refused amendment leaves the order as it was.
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment, Figures figures = Figures::kAll);
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation);
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill);

  // Applies every row in order, opening accounts that are new, or none if any row is bad.
  absl::StatusOr<LoadResult> Load(const BookRows& rows);

  // Both build a market from `definition`, or else from the running one's, with the change applied,
  // and swap it in whole. Orders and trades go on meanwhile, and are in it; loads and new accounts
  // wait. After an error the old market is still running. A dry run gives what it would do, with
  // the faults that would make it fail, and changes nothing.
  absl::StatusOr<MarketResult> UpdateMarket(
      const MarketChange& change,
      const std::shared_ptr<const MarketDefinition>& definition = nullptr);
  absl::StatusOr<ClearingResult> RunClearing(
      const MarketChange& change,
      const std::shared_ptr<const MarketDefinition>& definition = nullptr);

  // These two swap in a market too, but share the running one's scenarios, and so are quick.
  absl::StatusOr<WideningResult> WidenLimit(const Widening& widening);
  absl::StatusOr<ShiftResult> ShiftBounds(const BoundShift& shift);

  // Gives the shifts that the quotes call for: proposed, or applied if the commodity's are
  // automatic.
  absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const BestQuotes& quotes);
  absl::StatusOr<bool> DismissShift(const ShiftTarget& target);  // false if it was not proposed
  absl::Status SetAutomaticShifts(const std::string& commodity, bool automatic);
  ShiftStatus GetShifts() const;
  // The events after that sequence, of the last 10,000. Empty if none comes in time.
  std::vector<ShiftEvent> WaitForShifts(uint64_t after, std::chrono::milliseconds most) const;

  BaseMargins GetBaseMargins() const;
  // At the key terms and at `days`. An empty name stands for every commodity.
  absl::StatusOr<std::vector<Corridors>> GetCorridors(const std::string& commodity = "",
                                                      const std::vector<int>& days = {}) const;

  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;  // of the last clearing
  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  std::vector<AccountLimit> ListLimits() const;  // sorted by account
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  BookStatus GetStatus() const;
  // Waits for a change of market to end. Codes are read in turn, while they go on trading.
  Reconciliation Reconcile() const;

 private:
  friend class BookView;
  friend AccountTable& AccountsOf(const Book& book);

  std::unique_ptr<AccountTable> accounts_;
};

}  // namespace plimsoll
