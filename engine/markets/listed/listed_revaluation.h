#pragma once

#include "plimsoll/engine/markets/listed/listed_exposure.h"

namespace plimsoll {

// A code's listed sums in the next snapshot, built afresh in each round. At a clearing it also
// settles each position. Both snapshots must outlive it. market_interface.h describes the calls.
class ListedRevaluation {
 public:
  ListedRevaluation(const ListedMarket& next, const ListedMarket* running, Occasion occasion)
      : market_(&next), running_(running), occasion_(occasion), exposure_(next) {}

  size_t PutTrades(std::span<const AccountHoldings> accounts, Workspace& workspace,
                   RevaluationReport& report);
  void PutOrders(std::span<const AccountHoldings> accounts, Workspace& workspace,
                 RevaluationReport& report);
  void Clear() { exposure_ = ListedExposure(*market_); }
  void SwapWith(ListedExposure& exposure) { std::swap(exposure_, exposure); }

 private:
  // `fact` is the account's own. Its payments go to `code`, which holds the cash.
  absl::Status PutPositions(const AccountHoldings& account, RevaluationFact& fact,
                            RevaluationFact& code);

  const ListedMarket* market_;
  const ListedMarket* running_;
  Occasion occasion_;
  ListedExposure exposure_;
};

}  // namespace plimsoll
