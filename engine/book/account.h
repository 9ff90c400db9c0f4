#pragma once

#include <memory>

#include "plimsoll/engine/book/ledger.h"
#include "plimsoll/engine/book/revaluation.h"
#include "plimsoll/engine/limit/exposure.h"

namespace plimsoll {

// A settlement code: it decides each command, and keeps its vectors in step with its facts.
// A command that gives an error has changed nothing. Not thread-safe.
class Account {
 public:
  struct Booked {
    Money value;
    bool repeated = false;
  };

  explicit Account(std::shared_ptr<const Market> market)
      : market_(std::move(market)), exposure_(*market_) {}
  // Not assignable: the old vectors would go back to a market that is already gone.
  Account(const Account&) = default;
  Account& operator=(const Account&) = delete;
  ~Account() = default;

  absl::StatusOr<CollateralResult> MoveCollateral(CollateralMove move, Workspace& workspace);
  // Neither works out the new limit, so that a load of many trades does so once.
  absl::StatusOr<Booked> BookTrade(const Trade& trade, Workspace& workspace);
  absl::StatusOr<Booked> FillOrder(const Fill& fill, Workspace& workspace);

  absl::StatusOr<TradeEndResult> EndTrade(const Termination& termination, Workspace& workspace);

  absl::StatusOr<Decision> CheckOrder(const Deal& deal, Figures figures, Workspace& workspace);
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures, Workspace& workspace);
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment, Figures figures,
                                      Workspace& workspace);
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation, Workspace& workspace);

  TradeResult ResultOf(const Booked& booked, Workspace& workspace);
  AccountLimit Limit(const AccountId& id, Workspace& workspace);

  // Moves to the market of a revaluation that has caught up with it. That cannot fail.
  Statement Adopt(const AccountId& id, Revaluation& revaluation);

  const Market& market() const { return *market_; }
  const Ledger& ledger() const { return ledger_; }
  const Exposure& exposure() const { return exposure_; }

 private:
  // What an order is judged against.
  struct Standing {
    Money limit_before;
    Money limit_without_it;  // differs from limit_before for an amendment
    bool trade_out_open = false;
    bool only_shrinks = false;
  };

  struct Weighed {
    Decision decision;
    Contribution contribution;
    Evaluation evaluation;
    Strike strike;
  };

  absl::Status WeighNew(const Deal& deal, Figures figures, Workspace& workspace, Weighed& out);
  void Judge(const Standing& standing, Figures figures, Workspace& workspace, Weighed& order) const;
  absl::StatusOr<const OrderState*> FindOrder(const OrderId& id) const;
  // `freed` is the gross of what comes off as this goes on. `field` is for the error.
  absl::StatusOr<Contribution> Admit(const Instrument& instrument, Decimal notional, Decimal level,
                                     Ticks freed = 0, std::string_view field = "notional") const;

  std::shared_ptr<const Market> market_;
  Ledger ledger_;
  Exposure exposure_;
};

}  // namespace plimsoll
