// What a listed order or trade would do to a code's sums.

#include "plimsoll/engine/listed/listed_exposure.h"
#include "plimsoll/engine/listed/result_rows.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

ListedExposure::Figures ListedExposure::OfBroker(uint32_t broker, View view) const {
  return broker < accounts_.size() ? accounts_[broker].as_broker[view] : Figures();
}

ListedExposure::Figures ListedExposure::OfSection(uint32_t section, View view) const {
  return section < accounts_.size() ? accounts_[section].as_section[view] : Figures();
}

ListedExposure::Sums ListedExposure::Find(Seat seat, const Contract& contract) const {
  const Key group = KeyOf(seat.section, contract.group);
  const Key section = KeyOf(seat.section, contract.spread);
  const Key broker = KeyOf(seat.broker, contract.spread);
  // With many sections all of this is cold, so each step's misses are started together.
  broker_spreads_.prefetch(broker);
  if (contract.in_spread) section_spreads_.prefetch(section);
  const Sums sums{FindSums(groups_, group),
                  contract.in_spread ? FindSums(section_spreads_, section) : nullptr,
                  FindSums(broker_spreads_, broker)};
  for (size_t s = 0; s < length_; s += kLineElements) {
    __builtin_prefetch(contract.results + s);
    __builtin_prefetch(FirstRow(sums.group) + s);
    __builtin_prefetch(FirstRow(sums.section) + s);
    __builtin_prefetch(FirstRow(sums.broker) + s);
  }
  return sums;
}

NetPosition ListedExposure::PositionOf(Seat seat, const Contract& contract) const {
  const NetPosition* held = FindSums(positions_, KeyOf(seat.section, contract.index));
  return held != nullptr ? *held : NetPosition();
}

void ListedExposure::ChangeOfOrder(const ListedItem& order, bool with_gain, Change& out) const {
  const double quantity = order.quantity.ToDouble();
  const double* results = order.contract->results;
  const Ticks gain = with_gain ? order.value : 0;
  for (size_t s = 0; s < length_; ++s) out[s] = Cut(RoundTicks(quantity * results[s]) + gain);
}

// A position is rounded whole, so its results do not depend on the trades that made it.
void ListedExposure::ChangeOfPosition(const Contract& contract, Decimal before, Decimal after,
                                      Ticks advantage, Change& out) const {
  const double off = before.ToDouble();
  const double on = after.ToDouble();
  for (size_t s = 0; s < length_; ++s) {
    out[s] =
        RoundTicks(on * contract.results[s]) - RoundTicks(off * contract.results[s]) + advantage;
  }
}

void ListedExposure::SwitchGains(const Group* group, const Contract& contract, Decimal after,
                                 Change& out) const {
  if (group == nullptr || contract.kind != ContractKind::kFuture) return;
  if (group->rows.size() <= kBuyGainsRow * length_) return;
  for (const bool buys : {true, false}) {
    const Ticks sign =
        (GainCounts(buys, after) ? 1 : 0) - (GainCounts(buys, group->future_quantity) ? 1 : 0);
    const Ticks* gains = &group->rows[(buys ? kBuyGainsRow : kSellGainsRow) * length_];
    for (size_t s = 0; s < length_; ++s) out[s] += sign * gains[s];
  }
}

ListedExposure::Effect ListedExposure::Weigh(const Sums& sums, const Contract& contract,
                                             const Change& change, Ticks cash) const {
  const Ticks* group = FirstRow(sums.group);
  const Ticks* section = contract.in_spread ? FirstRow(sums.section) : group;
  const Ticks* broker = FirstRow(sums.broker);
  Ticks section_before = 0;
  Ticks section_after = 0;
  Ticks broker_after = 0;
  for (size_t s = 0; s < length_; ++s) {
    const Ticks passed_up = Cut(group[s] + change[s]) - Cut(group[s]);
    section_before = std::min(section_before, section[s]);
    section_after = std::min(section_after, Cut(section[s]) + passed_up);
    broker_after = std::min(broker_after, broker[s] + passed_up);
  }
  const Ticks broker_before = sums.broker != nullptr ? sums.broker->worst[View::kWithOrders] : 0;
  return {cash + section_after - section_before, cash + broker_after - broker_before};
}

ListedExposure::Effect ListedExposure::TryOrder(const ListedItem& order) const {
  const Sums sums = Find(order.seat, *order.contract);
  const Decimal position = sums.group != nullptr ? sums.group->future_quantity : Decimal();
  Change change;
  ChangeOfOrder(order, HasGain(order) && GainCounts(order.quantity > Decimal(), position), change);
  return Weigh(sums, *order.contract, change, order.order_cash);
}

ListedExposure::Effect ListedExposure::TryTrade(const ListedItem& trade) const {
  const Contract& contract = *trade.contract;
  const Sums sums = Find(trade.seat, contract);
  const NetPosition before = PositionOf(trade.seat, contract);
  const NetPosition after = before.After(trade.quantity, trade.price);
  const PositionFigures off = FiguresOf(trade.seat, contract, before);
  const PositionFigures on = FiguresOf(trade.seat, contract, after);
  Change change;
  ChangeOfPosition(contract, before.quantity, after.quantity, on.advantage - off.advantage, change);
  SwitchGains(sums.group, contract, after.quantity, change);
  return Weigh(sums, contract, change, on.cash - off.cash);
}

Ticks ListedExposure::Alone(const ListedItem& trade) const {
  const Contract& contract = *trade.contract;
  const PositionFigures figures =
      FiguresOf(trade.seat, contract, NetPosition().After(trade.quantity, trade.price));
  Change change;
  ChangeOfPosition(contract, Decimal(), trade.quantity, figures.advantage, change);
  return Weigh({}, contract, change, figures.cash).broker;
}

bool ListedExposure::OnlyCloses(const ListedItem& order) const {
  if (order.contract->kind != ContractKind::kFuture) return false;
  const Group* group = FindSums(groups_, KeyOf(order.seat.section, order.contract->group));
  if (group == nullptr || group->option_holdings > 0) return false;
  return order.quantity > Decimal() ? group->open_buys + order.quantity <= -group->future_quantity
                                    : group->open_sells - order.quantity <= group->future_quantity;
}

}  // namespace plimsoll
