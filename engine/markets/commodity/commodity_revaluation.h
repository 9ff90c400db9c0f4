#pragma once

#include "plimsoll/engine/markets/commodity/commodity_exposure.h"

namespace plimsoll {

// A code's commodity sums in the next snapshot, built afresh in each round. At a clearing it also
// makes the deliveries that are due, goods against cash. The snapshot must outlive it.
// market_interface.h describes the calls.
class CommodityRevaluation {
 public:
  CommodityRevaluation(const CommodityMarket& next, const CommodityMarket* /*running*/,
                       Occasion occasion)
      : market_(&next), occasion_(occasion), exposure_(next) {}

  size_t PutTrades(std::span<const AccountHoldings> accounts, Workspace& workspace,
                   RevaluationReport& report);
  absl::Status PutBalance(const CommodityItem& stock);
  void PutOrders(std::span<const AccountHoldings> accounts, Workspace& workspace,
                 RevaluationReport& report);
  void Clear() { exposure_ = CommodityExposure(*market_); }
  void SwapWith(CommodityExposure& exposure) { std::swap(exposure_, exposure); }

 private:
  absl::Status PutTrade(const HeldDeal& trade, RevaluationFact& code);
  absl::Status Deliver(const HeldDeal& trade, Date date, CommodityMarket::Leg leg,
                       RevaluationFact& code) const;

  const CommodityMarket* market_;
  Occasion occasion_;
  CommodityExposure exposure_;
};

}  // namespace plimsoll
