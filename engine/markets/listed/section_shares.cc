// Which of a code's listed holdings its margin comes from.

#include "plimsoll/engine/markets/listed/result_rows.h"
#include "plimsoll/engine/markets/listed/section_sums.h"

namespace plimsoll {

// Gives a holding's loss in its broker's worst scenario. If the group's result there is cut (see
// Cut), the holding's share is its own short option minimum instead.
Ticks SectionSums::MarginShare(const Sums& sums, const Change& results, Ticks short_minimum) const {
  if (sums.group == nullptr) return 0;
  const Ticks* broker = sums.broker_row;
  const auto worst = static_cast<size_t>(std::min_element(broker, broker + length_) - broker);
  const bool is_cut = sums.group_row[worst] >= -sums.group->short_minimum[View::kWithOrders];
  return is_cut ? short_minimum : -results[worst];
}

SectionSums::Figures SectionSums::ShareOf(Subaccount subaccount, const Contract& position) const {
  const NetPosition held = PositionOf(subaccount, position);
  const PositionFigures figures = FiguresOf(subaccount, position, held);
  Change results;
  ChangeOfPosition(position, Decimal(), held.quantity, figures.advantage, results);
  LoneRows scratch;
  return {MarginShare(Find(subaccount, position, scratch), results, figures.short_minimum),
          figures.cash};
}

SectionSums::Figures SectionSums::ShareOf(const ListedItem& order) const {
  LoneRows scratch;
  const Sums sums = Find(order.subaccount, *order.contract, scratch);
  const Decimal position = sums.group != nullptr ? sums.group->future_quantity : Decimal();
  Change results;
  ChangeOfOrder(order, HasGain(order) && GainCounts(order.quantity > Decimal(), position), results);
  return {MarginShare(sums, results, ShortMinimumOf(*order.contract, order.quantity)),
          order.order_cash};
}

std::map<uint32_t, std::vector<Ticks>> SectionSums::ResultsByGroup(const ScenarioGrid& grid) const {
  std::map<uint32_t, std::vector<Ticks>> results;
  const auto add = [&](uint32_t group, const Ticks* row) {
    std::vector<Ticks>& sum = results[group];
    sum.resize(length_);
    for (size_t s = 0; s < length_; ++s) sum[s] += row[s];
  };
  for (const auto& [key, group] : groups_) {
    if (!group.rows.empty()) add(static_cast<uint32_t>(key), group.rows.data());
  }
  LoneRows rows;
  for (const auto& [key, spread] : broker_spreads_) {
    if (!spread.rows.empty()) continue;
    const Contract& held = grid.contracts()[spread.lone.contract];
    WorkOut(spread.lone, held, rows);
    add(held.group, rows.results.data());
  }
  return results;
}

}  // namespace plimsoll
