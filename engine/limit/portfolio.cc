#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

bool ExchangeSums::HasRoomFor(const Item& item, Ticks freed) const {
  const Ticks gross = GrossOf(item) - freed;
  return std::holds_alternative<ListedItem>(item) ? listed.HasRoomFor(gross)
                                                  : commodity.HasRoomFor(gross);
}

void ExchangeSums::Post(const Item& item, Holding holding, Direction direction) {
  if (const auto* goods = std::get_if<CommodityItem>(&item)) {
    commodity.Post(*goods, PostingOf(holding), direction);
  } else if (holding == Holding::kOrder) {
    listed.PostOrder(std::get<ListedItem>(item), direction);
  } else {
    PLIMSOLL_CHECK(direction == Direction::kOn);
    listed.PostTrade(std::get<ListedItem>(item));
  }
}

bool Portfolio::HasRoomFor(const Item& item, Ticks freed) const {
  const auto* contribution = std::get_if<Contribution>(&item);
  return contribution != nullptr ? over_the_counter_.HasRoomFor(contribution->gross - freed)
                                 : exchange_.HasRoomFor(item, freed);
}

void Portfolio::Post(const Item& item, Holding holding, Direction direction) {
  if (const auto* contribution = std::get_if<Contribution>(&item)) {
    over_the_counter_.Post(*contribution, holding, direction);
  } else {
    exchange_.Post(item, holding, direction);
  }
}

void Portfolio::Replace(const Item& off, const Item& on, Holding holding) {
  Post(off, holding, Direction::kOff);
  Post(on, holding, Direction::kOn);
}

void Portfolio::Reserve(const Item& order, const Workspace& workspace) {
  if (const auto* contribution = std::get_if<Contribution>(&order)) {
    over_the_counter_.Reserve(*contribution, workspace);
  } else {
    exchange_.Post(order, Holding::kOrder, Direction::kOn);
  }
}

Money Portfolio::OfExchanges(View view) const {
  return ToMoney(Int128{exchange_.listed.OfCode(view).Net()} + exchange_.commodity.Of(view).Net());
}

Money Portfolio::Limit(Workspace& workspace) {
  return over_the_counter_.Limit(workspace) + OfExchanges(View::kWithOrders);
}

LimitParts Portfolio::Parts(Workspace& workspace) {
  LimitParts parts = over_the_counter_.Parts(workspace);
  const ListedExposure::Figures listed = exchange_.listed.OfCode(View::kWithOrders);
  const CommodityExposure::Figures commodity = exchange_.commodity.Of(View::kWithOrders);
  parts.listed_margin = ToMoney(listed.margin);
  parts.listed_cash = ToMoney(listed.cash);
  parts.commodity_margin = ToMoney(commodity.margin);
  parts.commodity_value = ToMoney(commodity.value);
  parts.limit += OfExchanges(View::kWithOrders);
  return parts;
}

Money Portfolio::LimitWithoutOrders(Workspace& workspace) {
  return over_the_counter_.LimitWithoutOrders(workspace) + OfExchanges(View::kWithoutOrders);
}

Money Portfolio::Funds() const {
  return ToMoney(Int128{over_the_counter_.value()} +
                 exchange_.listed.OfCode(View::kWithOrders).cash +
                 exchange_.commodity.Of(View::kWithOrders).value);
}

LimitAfter Portfolio::TryOrder(const Item& order, Workspace& workspace) {
  if (const auto* listed = std::get_if<ListedItem>(&order)) {
    const ListedExposure::Effect effect = exchange_.listed.TryOrder(*listed);
    return {Limit(workspace) + ToMoney(effect.broker), effect};
  }
  if (const auto* goods = std::get_if<CommodityItem>(&order)) {
    return {Limit(workspace) + ToMoney(exchange_.commodity.Try(*goods, Posting::kLossesOnly))};
  }
  return {over_the_counter_.TryOrder(std::get<Contribution>(order), workspace) +
          OfExchanges(View::kWithOrders)};
}

LimitAfter Portfolio::TryTrade(const Item& trade, Workspace& workspace) {
  if (const auto* listed = std::get_if<ListedItem>(&trade)) {
    const ListedExposure::Effect effect = exchange_.listed.TryTrade(*listed);
    return {Limit(workspace) + ToMoney(effect.broker), effect};
  }
  if (const auto* goods = std::get_if<CommodityItem>(&trade)) {
    return {Limit(workspace) + ToMoney(exchange_.commodity.Try(*goods, Posting::kWhole))};
  }
  return {over_the_counter_.TryTrade(std::get<Contribution>(trade), workspace) +
          OfExchanges(View::kWithOrders)};
}

Money Portfolio::Alone(const Market& market, const Item& trade, Workspace& workspace) const {
  if (const auto* listed = std::get_if<ListedItem>(&trade)) {
    return ToMoney(exchange_.listed.Alone(*listed));
  }
  if (const auto* goods = std::get_if<CommodityItem>(&trade)) {
    return ToMoney(CommodityExposure().Try(*goods, Posting::kWhole));
  }
  return Exposure::Alone(market, std::get<Contribution>(trade), workspace);
}

}  // namespace plimsoll
