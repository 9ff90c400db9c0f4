// What a listed order or trade would do to a code's sums.

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/markets/listed/result_rows.h"
#include "plimsoll/engine/markets/listed/section_sums.h"
#include "plimsoll/engine/vector/grid_kernels.h"
#include "plimsoll/engine/vector/vector_pool.h"

namespace plimsoll {

SectionSums::Figures SectionSums::OfBroker(uint32_t broker, View view) const {
  return broker < accounts_.size() ? accounts_[broker].as_broker[view] : Figures();
}

SectionSums::Figures SectionSums::OfSection(uint32_t section, View view) const {
  return section < accounts_.size() ? accounts_[section].as_section[view] : Figures();
}

// Prefetch is flattened, since GCC drops a call to a function that only prefetches.
[[gnu::flatten]] void SectionSums::Prefetch(Subaccount subaccount, const Contract& contract) const {
  groups_.prefetch(KeyOf(subaccount.section, contract.group));
  broker_spreads_.prefetch(KeyOf(subaccount.broker, contract.spread));
  if (contract.in_spread) section_spreads_.prefetch(KeyOf(subaccount.section, contract.spread));
  for (const uint32_t account : {subaccount.section, subaccount.broker}) {
    if (account < accounts_.size()) __builtin_prefetch(&accounts_[account]);
  }
  PrefetchBytes(contract.results, length_ * sizeof(double));
}

void SectionSums::WorkOut(const LonePosition& lone, const Contract& any, LoneRows& out) const {
  const double* results = SiblingOf(any, lone.contract).results;
  for (size_t s = 0; s < length_; ++s) {
    out.results[s] = RoundTicks(lone.quantity * results[s]) + lone.advantage;
    out.cut[s] = Cut(out.results[s], lone.short_minimum);
  }
}

SectionSums::Sums SectionSums::Find(Subaccount subaccount, const Contract& contract,
                                    LoneRows& scratch) const {
  const Group* group = FindSums(groups_, KeyOf(subaccount.section, contract.group));
  const Spread* section =
      contract.in_spread ? FindSums(section_spreads_, KeyOf(subaccount.section, contract.spread))
                         : nullptr;
  const Spread* broker = FindSums(broker_spreads_, KeyOf(subaccount.broker, contract.spread));
  const Sums sums{group, broker, FirstRow(group, scratch.results.data()),
                  FirstRow(section, scratch.cut.data()), FirstRow(broker, scratch.cut.data())};
  if (broker != nullptr && broker->rows.empty()) {
    WorkOut(broker->lone, contract, scratch);
    return sums;
  }
  for (size_t s = 0; s < length_; s += kLineElements) {
    __builtin_prefetch(sums.group_row + s);
    __builtin_prefetch(sums.section_row + s);
    __builtin_prefetch(sums.broker_row + s);
  }
  return sums;
}

NetPosition SectionSums::PositionOf(Subaccount subaccount, const Contract& contract) const {
  const NetPosition* held = FindSums(positions_, KeyOf(subaccount.section, contract.index));
  return held != nullptr ? *held : NetPosition();
}

void SectionSums::ChangeOfOrder(const ListedItem& order, bool with_gain, Change& out) const {
  const Contract& contract = *order.contract;
  RoundLosses({out.data(), length_}, contract.results, contract.largest_result,
              order.quantity.ToDouble(), with_gain ? order.value : 0);
}

// A position is rounded whole, so its results do not depend on the trades that made it.
void SectionSums::ChangeOfPosition(const Contract& contract, Decimal before, Decimal after,
                                   Ticks advantage, Change& out) const {
  const double off = before.ToDouble();
  const double on = after.ToDouble();
  for (size_t s = 0; s < length_; ++s) {
    out[s] =
        RoundTicks(on * contract.results[s]) - RoundTicks(off * contract.results[s]) + advantage;
  }
}

void SectionSums::AddOrderGainsThatSwitch(const Group* group, const Contract& contract,
                                          Decimal after, Change& out) const {
  if (group == nullptr || contract.kind != ContractKind::kFuture) return;
  if (group->rows.size() <= kBuyGainsRow * length_) return;
  for (const bool buys : {true, false}) {
    const Ticks sign =
        (GainCounts(buys, after) ? 1 : 0) - (GainCounts(buys, group->future_quantity) ? 1 : 0);
    const Ticks* gains = &group->rows[(buys ? kBuyGainsRow : kSellGainsRow) * length_];
    for (size_t s = 0; s < length_; ++s) out[s] += sign * gains[s];
  }
}

SectionSums::Effect SectionSums::EffectOf(const Sums& sums, const Contract& contract,
                                          const Change& change, Added added) const {
  const Ticks* group = sums.group_row;
  const Ticks least = sums.group != nullptr ? sums.group->short_minimum[View::kWithOrders] : 0;
  const WorstResults worst = FindWorst({group, contract.in_spread ? sums.section_row : group,
                                        sums.broker_row, -least, -least - added.short_minimum},
                                       {change.data(), length_});
  const Ticks broker_before = sums.broker != nullptr ? sums.broker->worst[View::kWithOrders] : 0;
  return {added.cash + worst.section_after - worst.section_before,
          added.cash + worst.broker_after - broker_before};
}

SectionSums::Effect SectionSums::TryOrder(const ListedItem& order) const {
  LoneRows scratch;
  const Sums sums = Find(order.subaccount, *order.contract, scratch);
  const Decimal position = sums.group != nullptr ? sums.group->future_quantity : Decimal();
  Change change;
  ChangeOfOrder(order, HasGain(order) && GainCounts(order.quantity > Decimal(), position), change);
  return EffectOf(sums, *order.contract, change,
                  {order.order_cash, ShortMinimumOf(*order.contract, order.quantity)});
}

SectionSums::Effect SectionSums::TryTrade(const ListedItem& trade) const {
  const Contract& contract = *trade.contract;
  LoneRows scratch;
  const Sums sums = Find(trade.subaccount, contract, scratch);
  const NetPosition before = PositionOf(trade.subaccount, contract);
  const NetPosition after = before.After(trade.quantity, trade.price);
  const PositionFigures off = FiguresOf(trade.subaccount, contract, before);
  const PositionFigures on = FiguresOf(trade.subaccount, contract, after);
  Change change;
  ChangeOfPosition(contract, before.quantity, after.quantity, on.advantage - off.advantage, change);
  AddOrderGainsThatSwitch(sums.group, contract, after.quantity, change);
  return EffectOf(sums, contract, change,
                  {on.cash - off.cash, on.short_minimum - off.short_minimum});
}

Ticks SectionSums::Alone(const ListedItem& trade) const {
  const Contract& contract = *trade.contract;
  const PositionFigures figures =
      FiguresOf(trade.subaccount, contract, NetPosition().After(trade.quantity, trade.price));
  Change change;
  ChangeOfPosition(contract, Decimal(), trade.quantity, figures.advantage, change);
  const Ticks* zeros = kNoResults.data();
  return EffectOf({nullptr, nullptr, zeros, zeros, zeros}, contract, change,
                  {figures.cash, figures.short_minimum})
      .broker;
}

bool SectionSums::OnlyCloses(const ListedItem& order) const {
  if (order.contract->kind != ContractKind::kFuture) return false;
  const Group* group = FindSums(groups_, KeyOf(order.subaccount.section, order.contract->group));
  if (group == nullptr || group->option_holdings > 0) return false;
  return order.quantity > Decimal() ? group->open_buys + order.quantity <= -group->future_quantity
                                    : group->open_sells - order.quantity <= group->future_quantity;
}

}  // namespace plimsoll
