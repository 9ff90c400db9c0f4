#include "plimsoll/engine/clearing/exchange_revaluation.h"

#include "plimsoll/engine/pricing/settlement.h"

namespace plimsoll {

std::string PlaceOf(const Position& position) {
  return fmt::format("{} {}", position.is_order ? "order" : "trade", Quote(*position.id));
}

absl::Status ExchangeRevaluation::PutOn(std::span<const ExchangeHoldings> accounts,
                                        Workspace& workspace) {
  facts_.resize(accounts.size());
  Faults faults;
  for (size_t node = 0; node < accounts.size(); ++node) {
    const ExchangeHoldings& account = accounts[node];
    const auto add = [&](const absl::Status& status) {
      if (!status.ok()) faults.Add(At(node == 0 ? "" : Quote(account.account.text()), status));
    };
    add(PutListed(account, facts_[node]));
    for (const Position& position : account.positions) {
      const absl::Status status = position.is_order
                                      ? PutOrder(account.seat, position, facts_[node], workspace)
                                      : PutCommodityTrade(position, workspace);
      if (!status.ok()) add(At(PlaceOf(position), status));
    }
  }
  return faults.ToStatus();
}

absl::Status ExchangeRevaluation::PutListed(const ExchangeHoldings& account,
                                            RevaluationFact& fact) {
  const MarketData& data = market_->data();
  if (cleared_ != nullptr) {
    PLIMSOLL_ASSIGN(SettledSection settled,
                    SettleSection(account.listed, cleared_->grid(), market_->grid(), data.as_of));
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
    if (contract->expired) {
      return absl::FailedPreconditionError(
          fmt::format("position in {}: only a clearing can end it", Quote(name)));
    }
    if (!sums_.listed.SetPosition(account.seat, *contract, position)) {
      return At("position in " + Quote(name), TooLarge());
    }
  }
  return absl::OkStatus();
}

absl::Status ExchangeRevaluation::PutOrder(Seat seat, const Position& order, RevaluationFact& fact,
                                           Workspace& workspace) {
  const absl::StatusOr<Tradable> tradable =
      Tradable::Of(*market_, seat, *order.deal, order.strike, workspace);
  if (cleared_ != nullptr) {
    const Contract* contract = tradable.ok() ? tradable->contract() : nullptr;
    if (!tradable.ok() || tradable->BarAt(order.strike.level) == Bar::kPastFlow ||
        (contract != nullptr && contract->expiry <= market_->data().as_of)) {
      fact.cancelled_orders.emplace_back(*order.id);
      return absl::OkStatus();
    }
  }
  PLIMSOLL_TRY(tradable.status());
  return Post(*tradable, order.strike, Holding::kOrder).status();
}

absl::Status ExchangeRevaluation::PutCommodityTrade(const Position& trade, Workspace& workspace) {
  const Deal& deal = *trade.deal;
  RevaluationFact::Revalued revalued{TradeId(*trade.id), trade.strike};
  Strike& strike = revalued.strike;
  if (cleared_ != nullptr) {
    const Date as_of = market_->data().as_of;
    const bool buys = deal.side == Side::kBuy;
    if (deal.far_price && !strike.near_delivered && strike.start <= as_of) {
      PLIMSOLL_TRY(Deliver(trade, strike.start, buys, strike.level));
      strike.near_delivered = true;
    }
    revalued.held = strike.end > as_of;
    if (!revalued.held) {
      PLIMSOLL_TRY(Deliver(trade, strike.end, deal.far_price ? !buys : buys,
                           deal.far_price.value_or(strike.level)));
    }
  }
  if (revalued.held) {
    PLIMSOLL_ASSIGN(const Tradable tradable, Tradable::Of(*market_, {}, deal, strike, workspace));
    PLIMSOLL_ASSIGN(revalued.npv, Post(tradable, strike, Holding::kTrade));
  }
  facts_.front().trades.push_back(std::move(revalued));
  return absl::OkStatus();
}

absl::Status ExchangeRevaluation::Deliver(const Position& trade, Date date, bool buys,
                                          Decimal price) {
  const MarketData& data = market_->data();
  PLIMSOLL_ASSIGN(const uint16_t commodity,
                  FindByName(data.commodities, trade.deal->instrument, "commodity"));
  const Decimal goods = buys ? trade.strike.notional : -trade.strike.notional;
  PLIMSOLL_ASSIGN(const Decimal cash, ToCash(-Multiply(goods, price).ToDouble()));
  for (const auto& [asset, amount] : {std::pair{data.commodities[commodity].name, goods},
                                      {data.currencies[MarketData::kBaseCurrency].name, cash}}) {
    facts_.front().lines.push_back({TradeId(*trade.id), date, Payout::kDelivery, asset, amount});
    delivered_[asset] = delivered_[asset] + amount;
  }
  return absl::OkStatus();
}

absl::StatusOr<Money> ExchangeRevaluation::Post(const Tradable& tradable, const Strike& strike,
                                                Holding holding) {
  PLIMSOLL_ASSIGN(const Item item, tradable.At(strike.notional, strike.level, ""));
  if (!sums_.HasRoomFor(item)) return TooLarge();
  sums_.Post(item, holding, Direction::kOn);
  return ToMoney(NpvOf(item));
}

}  // namespace plimsoll
