// Which of a code's listed holdings its margin comes from.

#include "plimsoll/engine/listed/listed_exposure.h"
#include "plimsoll/engine/listed/result_rows.h"

namespace plimsoll {

std::optional<size_t> ListedExposure::ChargedScenario(const Sums& sums) const {
  const Ticks* broker = FirstRow(sums.broker);
  const auto worst = static_cast<size_t>(std::min_element(broker, broker + length_) - broker);
  return FirstRow(sums.group)[worst] < 0 ? std::optional(worst) : std::nullopt;
}

ListedExposure::Figures ListedExposure::ShareOf(Seat seat, const Contract& position) const {
  const NetPosition held = PositionOf(seat, position);
  const PositionFigures figures = FiguresOf(seat, position, held);
  const std::optional<size_t> scenario = ChargedScenario(Find(seat, position));
  if (!scenario) return {.cash = figures.cash};
  Change results;
  ChangeOfPosition(position, Decimal(), held.quantity, figures.advantage, results);
  return {-results[*scenario], figures.cash};
}

ListedExposure::Figures ListedExposure::ShareOf(const ListedItem& order) const {
  const Sums sums = Find(order.seat, *order.contract);
  const std::optional<size_t> scenario = ChargedScenario(sums);
  if (!scenario || sums.group == nullptr) return {.cash = order.order_cash};
  Change results;
  ChangeOfOrder(
      order, HasGain(order) && GainCounts(order.quantity > Decimal(), sums.group->future_quantity),
      results);
  return {-results[*scenario], order.order_cash};
}

std::map<uint32_t, std::vector<Ticks>> ListedExposure::ResultsByGroup() const {
  std::map<uint32_t, std::vector<Ticks>> results;
  for (const auto& [key, group] : groups_) {
    std::vector<Ticks>& sum = results[static_cast<uint32_t>(key)];
    sum.resize(length_);
    for (size_t s = 0; s < length_; ++s) sum[s] += group.rows[s];
  }
  return results;
}

}  // namespace plimsoll
