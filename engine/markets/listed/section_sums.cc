// Changes to a code's listed sums. Trials are in section_trials.cc.

#include "plimsoll/engine/markets/listed/section_sums.h"

#include <utility>

#include "plimsoll/engine/core/table_bytes.h"
#include "plimsoll/engine/markets/listed/result_rows.h"

namespace plimsoll {
namespace {

size_t RowsOfGroup(Subaccount subaccount) {
  return subaccount.price_advantage ? kSellGainsRow + 1 : kViews.size();
}

size_t RowsOfLone(Subaccount subaccount, const Contract& contract) {
  return RowsOfGroup(subaccount) + ((contract.in_spread ? 2 : 1) * kViews.size());
}

}  // namespace

// What is left after a change may be another section's position, or in another group of the spread.
void SectionSums::DropRowsIfLone(Node broker_node, const Contract& changed) {
  const auto found = broker_spreads_.find(KeyOf(broker_node, changed.spread));
  if (found == broker_spreads_.end()) return;
  Spread& broker = found->second;
  if (broker.groups > 1 || broker.positions != 1) return;
  const Node section = AccountOf(broker.position_keys);
  const Contract& held = SiblingOf(changed, IndexOf(broker.position_keys));
  Group& group = groups_.at(KeyOf(section, held.group));
  if (group.holdings > 1) return;

  const bool has_gain_rows = group.rows.size() > kViews.size() * length_;
  const Subaccount subaccount{section, broker_node, /*price_advantage=*/has_gain_rows};
  const NetPosition position = PositionOf(subaccount, held);
  const PositionFigures figures = FiguresOf(subaccount, held, position);
  broker.lone = {subaccount, held.index, position.quantity.ToDouble(), figures.advantage,
                 figures.short_minimum};
  group.rows = std::vector<Ticks>();
  broker.rows = std::vector<Ticks>();
  if (held.in_spread) section_spreads_.at(KeyOf(section, held.spread)).rows = std::vector<Ticks>();
  dropped_rows_ += RowsOfLone(subaccount, held);
}

// The lone position may be another section's, or in another group of the spread.
void SectionSums::RestoreLoneRows(Subaccount subaccount, const Contract& contract) {
  const auto broker = broker_spreads_.find(KeyOf(subaccount.broker, contract.spread));
  if (broker == broker_spreads_.end() || !broker->second.rows.empty()) return;
  const LonePosition lone = std::exchange(broker->second.lone, {});
  const Contract& held = SiblingOf(contract, lone.contract);
  LoneRows found;
  WorkOut(lone, contract, found);
  const auto restore = [&](std::vector<Ticks>& rows, size_t count, const Change& row) {
    rows.resize(count * length_);
    for (size_t view = 0; view < kViews.size(); ++view)
      std::copy_n(row.begin(), length_, &rows[view * length_]);
  };
  const Node section = lone.subaccount.section;
  restore(groups_.at(KeyOf(section, held.group)).rows, RowsOfGroup(lone.subaccount), found.results);
  if (held.in_spread)
    restore(section_spreads_.at(KeyOf(section, held.spread)).rows, kViews.size(), found.cut);
  restore(broker->second.rows, kViews.size(), found.cut);
  dropped_rows_ -= RowsOfLone(lone.subaccount, held);
}

SectionSums::Group& SectionSums::FindOrAddGroup(Subaccount subaccount, const Contract& contract) {
  RestoreLoneRows(subaccount, contract);
  const auto [found, is_new] = groups_.try_emplace(KeyOf(subaccount.section, contract.group));
  if (!is_new) return found->second;
  found->second.rows.resize(RowsOfGroup(subaccount) * length_);
  group_rows_ += RowsOfGroup(subaccount);
  const auto join = [&](Spread& spread) {
    spread.rows.resize(kViews.size() * length_);
    ++spread.groups;
  };
  if (contract.in_spread) join(section_spreads_[KeyOf(subaccount.section, contract.spread)]);
  join(broker_spreads_[KeyOf(subaccount.broker, contract.spread)]);
  accounts_.resize(
      std::max<size_t>(accounts_.size(), std::max(subaccount.section, subaccount.broker) + 1));
  return found->second;
}

void SectionSums::DropGroupIfEmpty(Subaccount subaccount, const Contract& contract) {
  const auto group = groups_.find(KeyOf(subaccount.section, contract.group));
  if (group->second.holdings > 0) return;
  groups_.erase(group);
  group_rows_ -= RowsOfGroup(subaccount);
  const auto leave = [](auto& spreads, Key key) {
    if (--spreads.at(key).groups == 0) spreads.erase(key);
  };
  if (contract.in_spread) leave(section_spreads_, KeyOf(subaccount.section, contract.spread));
  leave(broker_spreads_, KeyOf(subaccount.broker, contract.spread));
}

void SectionSums::Apply(Subaccount subaccount, const Contract& contract, View view,
                        const Change& change, Added added) {
  const size_t row = static_cast<size_t>(view) * length_;
  Group& sums = groups_.at(KeyOf(subaccount.section, contract.group));
  Ticks* group = &sums.rows[row];
  const Ticks least_before = sums.short_minimum[view];
  const Ticks least_after = sums.short_minimum[view] += added.short_minimum;
  Change passed_up;
  Ticks worst_before = -least_before;
  Ticks worst_after = -least_after;
  for (size_t s = 0; s < length_; ++s) {
    passed_up[s] = Cut(group[s] + change[s], least_after) - Cut(group[s], least_before);
    worst_before = std::min(worst_before, group[s]);
    group[s] += change[s];
    worst_after = std::min(worst_after, group[s]);
  }
  // Gives the rise in the spread's margin.
  const auto add_to = [&](Spread& spread) {
    Ticks worst = 0;
    for (size_t s = 0; s < length_; ++s) {
      spread.rows[row + s] += passed_up[s];
      worst = std::min(worst, spread.rows[row + s]);
    }
    return std::exchange(spread.worst[view], worst) - worst;
  };
  const auto charge = [&](Figures& figures, Ticks margin) {
    figures.margin += margin;
    figures.cash += added.cash;
  };
  charge(accounts_[subaccount.section].as_section[view],
         contract.in_spread
             ? add_to(section_spreads_.at(KeyOf(subaccount.section, contract.spread)))
             : worst_before - worst_after);
  const Ticks broker_margin = add_to(broker_spreads_.at(KeyOf(subaccount.broker, contract.spread)));
  charge(accounts_[subaccount.broker].as_broker[view], broker_margin);
  charge(code_[view], broker_margin);
}

void SectionSums::PostOrder(const ListedItem& order, Direction direction) {
  const Contract& contract = *order.contract;
  const int sign = direction == Direction::kOn ? 1 : -1;
  const bool buys = order.quantity > Decimal();
  Group& group = FindOrAddGroup(order.subaccount, contract);
  group.holdings += sign;
  if (contract.kind == ContractKind::kFuture) {
    Decimal& open = buys ? group.open_buys : group.open_sells;
    open = sign > 0 ? open + Abs(order.quantity) : open - Abs(order.quantity);
  } else {
    group.option_holdings += sign;
  }
  Change change;
  ChangeOfOrder(order, false, change);
  if (HasGain(order)) {
    Change with_gain;
    ChangeOfOrder(order, true, with_gain);
    Ticks* gains = &group.rows[(buys ? kBuyGainsRow : kSellGainsRow) * length_];
    for (size_t s = 0; s < length_; ++s) gains[s] += sign * (with_gain[s] - change[s]);
    if (GainCounts(buys, group.future_quantity)) {
      std::copy_n(with_gain.begin(), length_, change.begin());
    }
  }
  for (size_t s = 0; s < length_; ++s) change[s] *= sign;
  Apply(order.subaccount, contract, View::kWithOrders, change,
        {sign * order.order_cash, sign * ShortMinimumOf(contract, order.quantity)});
  gross_ += sign * order.gross;
  if (direction == Direction::kOn) return;
  DropGroupIfEmpty(order.subaccount, contract);
  DropRowsIfLone(order.subaccount.broker, contract);
}

void SectionSums::MovePosition(Subaccount subaccount, const Contract& contract,
                               const NetPosition& after) {
  const NetPosition before = PositionOf(subaccount, contract);
  const PositionFigures off = FiguresOf(subaccount, contract, before);
  const PositionFigures on = FiguresOf(subaccount, contract, after);
  Group& group = FindOrAddGroup(subaccount, contract);
  Change change;
  ChangeOfPosition(contract, before.quantity, after.quantity, on.advantage - off.advantage, change);
  const Added added{on.cash - off.cash, on.short_minimum - off.short_minimum};
  Apply(subaccount, contract, View::kWithoutOrders, change, added);
  AddOrderGainsThatSwitch(&group, contract, after.quantity, change);
  Apply(subaccount, contract, View::kWithOrders, change, added);

  const int opened = (after.quantity != Decimal() ? 1 : 0) - (before.quantity != Decimal() ? 1 : 0);
  group.holdings += opened;
  if (contract.kind == ContractKind::kFuture) {
    group.future_quantity = after.quantity;
  } else {
    group.option_holdings += opened;
  }
  gross_ += on.gross - off.gross;
  const Key key = KeyOf(subaccount.section, contract.index);
  positions_[key] = after;
  if (after == NetPosition()) positions_.erase(key);
  if (opened != 0) {
    Spread& broker = broker_spreads_.at(KeyOf(subaccount.broker, contract.spread));
    broker.positions += opened;
    broker.position_keys ^= key;
  }
  DropGroupIfEmpty(subaccount, contract);
  DropRowsIfLone(subaccount.broker, contract);
}

void SectionSums::PostTrade(const ListedItem& trade) {
  const NetPosition before = PositionOf(trade.subaccount, *trade.contract);
  MovePosition(trade.subaccount, *trade.contract, before.After(trade.quantity, trade.price));
}

bool SectionSums::SetPosition(Subaccount subaccount, const Contract& contract,
                              const NetPosition& position) {
  if (!FitsInTicks(contract, position)) return false;
  const Ticks held = FiguresOf(subaccount, contract, PositionOf(subaccount, contract)).gross;
  if (!HasRoomFor(FiguresOf(subaccount, contract, position).gross - held)) return false;
  MovePosition(subaccount, contract, position);
  return true;
}

bool SectionSums::HoldsAnyOf(const std::vector<bool>& groups) const {
  return std::ranges::any_of(groups_,
                             [&](const auto& held) { return groups[IndexOf(held.first)]; });
}

size_t SectionSums::BytesOnGrid(size_t scenarios) const {
  const size_t rows = group_rows_ +
                      (kViews.size() * (section_spreads_.size() + broker_spreads_.size())) -
                      dropped_rows_;
  return (rows * scenarios * sizeof(Ticks)) + (accounts_.size() * sizeof(AccountFigures)) +
         FlatTableBytes(groups_, section_spreads_, broker_spreads_, positions_);
}

bool SectionSums::operator==(const SectionSums& other) const {
  const auto same_figures = [&](uint32_t account, View view) {
    return OfSection(account, view) == other.OfSection(account, view) &&
           OfBroker(account, view) == other.OfBroker(account, view);
  };
  for (uint32_t i = 0; i < std::max(accounts_.size(), other.accounts_.size()); ++i) {
    if (!same_figures(i, View::kWithOrders) || !same_figures(i, View::kWithoutOrders)) return false;
  }
  return code_ == other.code_ && gross_ == other.gross_ && groups_ == other.groups_ &&
         section_spreads_ == other.section_spreads_ && broker_spreads_ == other.broker_spreads_ &&
         positions_ == other.positions_;
}

}  // namespace plimsoll
