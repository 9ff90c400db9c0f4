#include "plimsoll/engine/markets/listed/listed_items.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/markets/common/amounts.h"

namespace plimsoll {
namespace {

double GrossOf(const Contract& contract, Decimal quantity, double unsettled) {
  return (std::abs(quantity.ToDouble()) * contract.largest_result) + std::abs(unsettled);
}

}  // namespace

absl::StatusOr<ListedItem> ListedItem::Of(Subaccount subaccount, const Contract& contract,
                                          Decimal quantity, Decimal price) {
  const double ticks = quantity.ToDouble() * contract.point_ticks;
  const double value = ticks * (contract.prices.settlement_price - price).ToDouble();
  const double cash =
      contract.kind == ContractKind::kPremiumOption ? -ticks * price.ToDouble() : value;
  const double gross = GrossOf(contract, quantity, std::max(std::abs(value), std::abs(cash)));
  if (!(gross <= static_cast<double>(kLargestGross))) return TooLarge();
  return ListedItem{subaccount,        &contract,
                    quantity,          price,
                    RoundTicks(value), std::min<Ticks>(0, RoundTicks(cash)),
                    RoundTicks(gross)};
}

double UnsettledTicks(const Contract& contract, const NetPosition& position, Decimal price) {
  return (Multiply(position.quantity, price) - position.cost).ToDouble() * contract.point_ticks;
}

bool FitsInTicks(const Contract& contract, const NetPosition& position) {
  return GrossOf(contract, position.quantity,
                 UnsettledTicks(contract, position, CarryingPrice(contract))) <=
         static_cast<double>(kLargestGross);
}

PositionFigures FiguresOf(Subaccount subaccount, const Contract& contract,
                          const NetPosition& position) {
  const double unsettled = UnsettledTicks(contract, position, CarryingPrice(contract));
  // A premium and a final settlement count at once, and any other gain only when it has been paid.
  const bool is_due = contract.kind == ContractKind::kPremiumOption || contract.settled;
  PositionFigures figures{.cash = RoundTicks(is_due ? unsettled : std::min(0.0, unsettled)),
                          .gross = RoundTicks(GrossOf(contract, position.quantity, unsettled)),
                          .short_minimum = ShortMinimumOf(contract, position.quantity)};
  if (subaccount.price_advantage && contract.kind == ContractKind::kFuture && !is_due) {
    const double gain = position.quantity.ToDouble() * contract.point_ticks *
                        (contract.prices.settlement_price - position.average_price).ToDouble();
    figures.advantage = RoundTicks(std::max(0.0, std::min(gain, unsettled)));
  }
  return figures;
}

}  // namespace plimsoll
