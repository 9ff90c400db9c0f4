#pragma once

#include <span>
#include <vector>

#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

// A code's listed and commodity sums, built from nothing. Both markets must outlive it.
class ExchangeRevaluation {
 public:
  // With `cleared`, the market before, this is a clearing: it also settles and delivers.
  ExchangeRevaluation(const Market& market, const Market* cleared)
      : market_(&market), cleared_(cleared), sums_(market) {}

  // Call it once. After an error the revaluation is of no more use.
  absl::Status PutOn(std::span<const ExchangeHoldings> accounts, Workspace& workspace);

  ExchangeSums& sums() { return sums_; }
  std::vector<RevaluationFact>& facts() { return facts_; }  // by account, the code's first
  const Amounts& delivered() const { return delivered_; }

 private:
  absl::Status PutListed(const ExchangeHoldings& account, RevaluationFact& fact);
  absl::Status PutOrder(Seat seat, const Position& order, RevaluationFact& fact,
                        Workspace& workspace);
  absl::Status PutCommodityTrade(const Position& trade, Workspace& workspace);
  absl::Status Deliver(const Position& trade, Date date, bool buys, Decimal price);
  absl::StatusOr<Money> Post(const Tradable& tradable, const Strike& strike, Holding holding);

  const Market* market_;
  const Market* cleared_;
  ExchangeSums sums_;
  std::vector<RevaluationFact> facts_;
  Amounts delivered_;
};

// How an error names a position.
std::string PlaceOf(const Position& position);

}  // namespace plimsoll
