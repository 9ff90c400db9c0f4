#pragma once

#include "plimsoll/engine/markets/listed/listed_market.h"
#include "plimsoll/engine/markets/listed/section_sums.h"

namespace plimsoll {

// The listed part of the limit of a code, and of each of its brokers and sections:
//
//   listed_cash - listed_margin
//
// market_interface.h describes the calls.
class ListedExposure {
 public:
  explicit ListedExposure(const ListedMarket& market) : sums_(market.grid().length()) {}

  bool HasRoomFor(Ticks gross) const { return sums_.HasRoomFor(gross); }
  void Post(const ListedItem& item, HeldAs held_as, Direction direction) {
    if (held_as == HeldAs::kOrder) return sums_.PostOrder(item, direction);
    PLIMSOLL_CHECK(direction == Direction::kOn);
    sums_.PostTrade(item);
  }
  bool SetPosition(const ListedDeal& deal, const NetPosition& position) {
    return sums_.SetPosition(deal.subaccount(), deal.contract(), position);
  }

  void Prefetch(const ListedMarket& market, const Deal& deal, const Subaccount& subaccount) const {
    if (const Contract* contract = market.grid().Find(deal.instrument))
      sums_.Prefetch(subaccount, *contract);
  }
  LimitEffect Try(const ListedItem& item, HeldAs held_as, Workspace& /*workspace*/) const {
    const SectionSums::Effect effect =
        held_as == HeldAs::kOrder ? sums_.TryOrder(item) : sums_.TryTrade(item);
    return {ToMoney(effect.broker), ToMoney(effect.broker), ToMoney(effect.section)};
  }
  void Reserve(const ListedItem& order, const Workspace& /*workspace*/) {
    sums_.PostOrder(order, Direction::kOn);
  }
  Money LimitAlone(const ListedItem& trade, Workspace& /*workspace*/) const {
    return ToMoney(sums_.Alone(trade));
  }
  bool OnlyCloses(const ListedItem& order) const { return sums_.OnlyCloses(order); }

  Money Limit(View view, Workspace& /*workspace*/) const {
    return ToMoney(sums_.OfCode(view).Net());
  }
  Money LimitBelow(AccountLevel level, Node node, View view) const {
    return ToMoney(FiguresBelow(level, node, view).Net());
  }
  void AddParts(LimitParts& parts, Workspace& /*workspace*/) const {
    Add(sums_.OfCode(View::kWithOrders), parts);
  }
  void AddPartsBelow(AccountLevel level, Node node, LimitParts& parts) const {
    Add(FiguresBelow(level, node, View::kWithOrders), parts);
  }
  Money Funds() const { return ToMoney(sums_.OfCode(View::kWithOrders).cash); }
  size_t BytesIn(const ListedMarket& market) const {
    return sums_.BytesOnGrid(market.grid().length());
  }

  const SectionSums& sums() const { return sums_; }
  SectionSums& sums() { return sums_; }
  bool operator==(const ListedExposure&) const = default;

 private:
  static void Add(SectionSums::Figures figures, LimitParts& parts) {
    parts.listed_margin = ToMoney(figures.margin);
    parts.listed_cash = ToMoney(figures.cash);
    parts.limit += ToMoney(figures.Net());
  }
  SectionSums::Figures FiguresBelow(AccountLevel level, Node node, View view) const {
    return level == AccountLevel::kBroker ? sums_.OfBroker(node, view)
                                          : sums_.OfSection(node, view);
  }

  SectionSums sums_;
};

}  // namespace plimsoll
