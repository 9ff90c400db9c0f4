#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/clearing/revaluation_faults.h"
#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

// A code's listed and commodity sums, built from nothing. Both markets must outlive it.
class ExchangeRevaluation {
 public:
  // A clearing also settles and delivers, and needs the market that it moves `from`.
  ExchangeRevaluation(const Market& market, Occasion occasion, const Market* from = nullptr)
      : market_(&market), from_(from), occasion_(occasion), sums_(market) {}

  // Call each once, in this order. Orders come last, so that they are what gives way if the sums
  // have no room.
  void PutTrades(std::span<const ExchangeHoldings> accounts, Workspace& workspace,
                 RevaluationFaults& faults);
  void PutOrders(std::span<const ExchangeHoldings> accounts, Workspace& workspace,
                 RevaluationFaults& faults);

  absl::Status Post(const Item& item, Holding holding);

  ExchangeSums& sums() { return sums_; }
  std::vector<RevaluationFact>& facts() { return facts_; }  // by account, the code's first
  const Amounts& delivered() const { return delivered_; }

 private:
  absl::Status PutListed(const ExchangeHoldings& account, RevaluationFact& fact);
  // False if it cannot stand.
  absl::StatusOr<bool> PutOrder(Subaccount subaccount, const HeldDeal& order, Workspace& workspace);
  absl::Status PutCommodityTrade(const HeldDeal& trade, Workspace& workspace);
  absl::Status Deliver(const HeldDeal& trade, Date date, bool buys, Decimal price);

  const Market* market_;
  const Market* from_;
  Occasion occasion_;
  ExchangeSums sums_;
  std::vector<RevaluationFact> facts_;
  Amounts delivered_;
};

}  // namespace plimsoll
