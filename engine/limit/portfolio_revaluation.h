#pragma once

#include <functional>
#include <span>

#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

// A code's sums in the next snapshot, built beside its running ones. Each call is passed to every
// market; market_interface.h says what they do, and in which order to make them. Not thread-safe.
// Both snapshots must outlive it.
class PortfolioRevaluation {
 public:
  using HoldingsOf = std::function<std::vector<AccountHoldings>(size_t)>;

  // A restore may give null for `running`, and everything is then built from nothing.
  PortfolioRevaluation(const Market& next, const Market* running, Occasion occasion);

  // Lets a market start many new revaluations at once, if that is quicker than one by one.
  // holdings_of(i) gives the holdings of all[i], and may be called on any thread.
  static void StartTogether(std::span<PortfolioRevaluation* const> all,
                            const HoldingsOf& holdings_of);

  size_t PutTrades(std::span<const AccountHoldings> accounts, Workspace& workspace,
                   RevaluationReport& report);
  void PutBalances(const Amounts& balances, RevaluationReport& report);
  void PutOrders(std::span<const AccountHoldings> accounts, Workspace& workspace,
                 RevaluationReport& report);
  void Clear();
  void SwapWith(Portfolio& portfolio);

 private:
  absl::Status PutBalance(const std::string& asset, Decimal balance);

  const Market* market_;
  AllMarkets::Revaluations revaluations_;
};

}  // namespace plimsoll
