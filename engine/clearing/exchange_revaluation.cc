#include "plimsoll/engine/clearing/exchange_revaluation.h"

#include "plimsoll/engine/clearing/order_standing.h"
#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {

void ExchangeRevaluation::PutTrades(std::span<const ExchangeHoldings> accounts,
                                    Workspace& workspace, RevaluationFaults& faults) {
  facts_.resize(accounts.size());
  for (size_t node = 0; node < accounts.size(); ++node) {
    const ExchangeHoldings& account = accounts[node];
    if (const absl::Status status = PutListed(account, facts_[node]); !status.ok())
      faults.Add(node == 0 ? "listed" : Quote(account.account.text()), status);
    for (const HeldDeal& position : account.positions) {
      if (position.is_order) continue;
      if (const absl::Status status = PutCommodityTrade(position, workspace); !status.ok())
        faults.Add(PlaceOf(position), status);
    }
  }
}

void ExchangeRevaluation::PutOrders(std::span<const ExchangeHoldings> accounts,
                                    Workspace& workspace, RevaluationFaults& faults) {
  for (size_t node = 0; node < accounts.size(); ++node) {
    for (const HeldDeal& position : accounts[node].positions) {
      if (!position.is_order) continue;
      const absl::StatusOr<bool> stands = PutOrder(accounts[node].subaccount, position, workspace);
      if (stands.value_or(false)) continue;
      if (occasion_ == Occasion::kRestore) {
        faults.Add(PlaceOf(position), stands.status());
      } else {
        facts_[node].cancelled_orders.emplace_back(*position.id);
      }
    }
  }
}

absl::Status ExchangeRevaluation::PutListed(const ExchangeHoldings& account,
                                            RevaluationFact& fact) {
  const MarketData& data = market_->data();
  if (occasion_ == Occasion::kClearing) {
    PLIMSOLL_ASSIGN(SettledSection settled,
                    SettleSection(account.listed, from_->grid(), market_->grid()));
    for (SettledSection::Payment& payment : settled.payments) {
      facts_.front().lines.push_back({.date = data.as_of,
                                      .kind = payment.kind,
                                      .asset = data.currencies[MarketData::kBaseCurrency].name,
                                      .amount = payment.amount,
                                      .section = account.account,
                                      .instrument = std::move(payment.instrument)});
    }
    fact.carried = std::move(settled.carried);
  }
  for (const auto& [name, position] : fact.carried ? *fact.carried : account.listed) {
    PLIMSOLL_ASSIGN(const Contract* contract, market_->grid().Require(name));
    if (contract->expired && !contract->settled) {
      return absl::FailedPreconditionError(
          fmt::format("position in {}: only a clearing can end it", Quote(name)));
    }
    if (!sums_.listed.SetPosition(account.subaccount, *contract, position)) {
      return At("position in " + Quote(name), TooLarge());
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> ExchangeRevaluation::PutOrder(Subaccount subaccount, const HeldDeal& order,
                                                   Workspace& workspace) {
  PLIMSOLL_ASSIGN(const Tradable tradable,
                  Tradable::Of(*market_, subaccount, *order.deal, order.resolved, workspace));
  if (!CanStand(market_->data(), order, tradable, occasion_)) return false;
  PLIMSOLL_ASSIGN(const Item item, tradable.At(order.resolved.notional, order.resolved.level, ""));
  PLIMSOLL_TRY(Post(item, Holding::kOrder));
  return true;
}

absl::Status ExchangeRevaluation::PutCommodityTrade(const HeldDeal& trade, Workspace& workspace) {
  const Deal& deal = *trade.deal;
  RevaluationFact::Revalued revalued{TradeId(*trade.id), trade.resolved};
  ResolvedTerms& resolved = revalued.resolved;
  if (occasion_ == Occasion::kClearing) {
    const Date as_of = market_->data().as_of;
    const bool buys = deal.side == Side::kBuy;
    if (deal.far_price && !resolved.near_delivered && resolved.start <= as_of) {
      PLIMSOLL_TRY(Deliver(trade, resolved.start, buys, resolved.level));
      resolved.near_delivered = true;
    }
    revalued.held = resolved.end > as_of;
    if (!revalued.held) {
      PLIMSOLL_TRY(Deliver(trade, resolved.end, deal.far_price ? !buys : buys,
                           deal.far_price.value_or(resolved.level)));
    }
  }
  if (revalued.held) {
    PLIMSOLL_ASSIGN(const Tradable tradable, Tradable::Of(*market_, {}, deal, resolved, workspace));
    PLIMSOLL_ASSIGN(const Item item, tradable.At(resolved.notional, resolved.level, ""));
    PLIMSOLL_TRY(Post(item, Holding::kTrade));
    revalued.npv = ToMoney(NpvOf(item));
  }
  facts_.front().trades.push_back(std::move(revalued));
  return absl::OkStatus();
}

absl::Status ExchangeRevaluation::Deliver(const HeldDeal& trade, Date date, bool buys,
                                          Decimal price) {
  const MarketData& data = market_->data();
  PLIMSOLL_ASSIGN(const uint16_t commodity,
                  FindByName(data.commodities, trade.deal->instrument, "commodity"));
  const Decimal goods = buys ? trade.resolved.notional : -trade.resolved.notional;
  PLIMSOLL_ASSIGN(const Decimal cash, ToCash(-Multiply(goods, price).ToDouble()));
  for (const auto& [asset, amount] : {std::pair{data.commodities[commodity].name, goods},
                                      {data.currencies[MarketData::kBaseCurrency].name, cash}}) {
    facts_.front().lines.push_back({TradeId(*trade.id), date, Payout::kDelivery, asset, amount});
    delivered_[asset] = delivered_[asset] + amount;
  }
  return absl::OkStatus();
}

absl::Status ExchangeRevaluation::Post(const Item& item, Holding holding) {
  if (!sums_.HasRoomFor(item)) return TooLarge();
  sums_.Post(item, holding, Direction::kOn);
  return absl::OkStatus();
}

}  // namespace plimsoll
