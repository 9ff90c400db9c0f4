#include "plimsoll/engine/markets/listed/listed_stress.h"

#include <cmath>

namespace plimsoll {

absl::Status ListedStress::ReadShift(const std::string& name, std::string_view text) {
  return ReadRelativeShift(market_.data().listed.futures, "future", SubjectOfShift(name), text,
                           KindOfShift(name) == "listed" ? price_shifts_ : volatility_shifts_);
}

absl::Status ListedStress::AddPosition(const std::string& instrument, const NetPosition& position,
                                       StressedValue& value) const {
  const ScenarioGrid& grid = market_.grid();
  const ListedData& data = market_.data().listed;
  PLIMSOLL_ASSIGN(const Contract* contract, grid.Require(instrument));
  // The shift is a share of the price's size, so -10% lowers a negative price too.
  const double move =
      price_shifts_[contract->group] *
      std::abs(grid.contracts()[contract->group].prices.settlement_price.ToDouble());
  PLIMSOLL_ASSIGN(const double now, grid.ResultAfter(data, *contract, 0, 1));
  PLIMSOLL_ASSIGN(const double then,
                  grid.ResultAfter(data, *contract, move, 1 + volatility_shifts_[contract->group]));
  const double quantity = position.quantity.ToDouble();
  const double change = quantity * (then - now);
  // The comparison is negated so that a NaN fails too.
  if (!(std::abs(change) <= static_cast<double>(kLargestGross))) return TooLarge();
  value.today +=
      RoundTicks(UnsettledTicks(*contract, position, CarryingPrice(*contract)) + (quantity * now));
  value.change += RoundTicks(change);
  return absl::OkStatus();
}

}  // namespace plimsoll
