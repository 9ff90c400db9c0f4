#include "plimsoll/engine/markets/listed/listed_deal.h"

namespace plimsoll {

absl::StatusOr<ListedItem> ListedDeal::At(Decimal quantity, Decimal price,
                                          std::string_view field) const {
  PLIMSOLL_TRY(CheckPriceOrQuantity(field, quantity));
  PLIMSOLL_TRY(CheckPriceOrQuantity("price", price));
  if (contract_->kind != ContractKind::kFuture && price < Decimal())
    return BadInput("price: an option's cannot be negative, as {} is", price.ToString());
  absl::StatusOr<ListedItem> item =
      ListedItem::Of(subaccount_, *contract_, buys_ ? quantity : -quantity, price);
  if (!item.ok()) item = plimsoll::At(field, item.status());
  return item;
}

Bar ListedDeal::BarAt(const MarketData& /*market*/, const Deal& /*deal*/, Decimal price) const {
  if (contract_->settled) return Bar::kExpired;
  const bool outside = price < contract_->prices.lower || price > contract_->prices.upper;
  return contract_->kind == ContractKind::kFuture && outside ? Bar::kOutsidePriceLimits
                                                             : Bar::kNone;
}

std::string ListedDeal::BookingWarning(const MarketData& /*market*/, const Deal& /*deal*/,
                                       const ResolvedTerms& /*resolved*/) const {
  if (!contract_->settled) return {};
  return fmt::format("{} has expired, so the trade is settled on its final terms", contract_->name);
}

}  // namespace plimsoll
