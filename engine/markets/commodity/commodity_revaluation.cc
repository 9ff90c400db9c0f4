#include "plimsoll/engine/markets/commodity/commodity_revaluation.h"

#include "plimsoll/engine/markets/common/rebuilt_orders.h"

namespace plimsoll {

size_t CommodityRevaluation::PutTrades(std::span<const AccountHoldings> accounts,
                                       Workspace& /*workspace*/, RevaluationReport& report) {
  Clear();
  for (const AccountHoldings& account : accounts) {
    for (const HeldDeal& held : account.deals) {
      if (held.is_order || CommodityMarket::FormOf(*held.deal) == nullptr) continue;
      if (const absl::Status status = PutTrade(held, report.code()); !status.ok())
        report.faults.Add(LabelOf(held), status);
    }
  }
  return 0;
}

absl::Status CommodityRevaluation::PutBalance(const CommodityItem& stock) {
  return PostIfRoom(exposure_, stock, HeldAs::kCollateral);
}

void CommodityRevaluation::PutOrders(std::span<const AccountHoldings> accounts,
                                     Workspace& workspace, RevaluationReport& report) {
  PostOpenOrders(*market_, occasion_, accounts, workspace, exposure_, report);
}

absl::Status CommodityRevaluation::PutTrade(const HeldDeal& trade, RevaluationFact& code) {
  const Deal& deal = *trade.deal;
  RevaluationFact::Revalued revalued{TradeId(*trade.id), trade.resolved};
  ResolvedTerms& resolved = revalued.resolved;
  if (occasion_ == Occasion::kClearing) {
    const Date as_of = market_->data().as_of;
    if (deal.far_price && !resolved.near_delivered && resolved.start <= as_of) {
      PLIMSOLL_TRY(Deliver(trade, resolved.start, CommodityMarket::Leg::kNear, code));
      resolved.near_delivered = true;
    }
    revalued.held = resolved.end > as_of;
    if (!revalued.held) {
      PLIMSOLL_TRY(Deliver(trade, resolved.end, CommodityMarket::Leg::kLast, code));
    }
  }
  if (revalued.held) {
    PLIMSOLL_ASSIGN(const CommodityDeal priced, market_->Price(deal, resolved));
    PLIMSOLL_ASSIGN(const CommodityItem item, priced.At(resolved.notional, resolved.level, ""));
    PLIMSOLL_TRY(PostIfRoom(exposure_, item, HeldAs::kTrade));
    revalued.npv = ToMoney(item.value);
  }
  code.trades.push_back(std::move(revalued));
  return absl::OkStatus();
}

absl::Status CommodityRevaluation::Deliver(const HeldDeal& trade, Date date,
                                           CommodityMarket::Leg leg, RevaluationFact& code) const {
  PLIMSOLL_ASSIGN(const auto delivery, market_->DeliveryOf(*trade.deal, trade.resolved, leg));
  for (const auto& [asset, amount] : delivery) {
    code.lines.push_back({TradeId(*trade.id), date, Payout::kDelivery, asset, amount});
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
