#include "plimsoll/engine/markets/commodity/commodity_stress.h"

namespace plimsoll {

absl::Status CommodityStress::ReadShift(const std::string& name, std::string_view text) {
  return ReadRelativeShift(market_.data().commodities, "commodity", SubjectOfShift(name), text,
                           price_shifts_);
}

absl::Status CommodityStress::Prepare() {
  for (size_t i = 0; i < price_shifts_.size(); ++i) {
    Commodity commodity = market_.data().commodities[i];
    commodity.price *= 1 + price_shifts_[i];
    commodity.shifts.clear();
    shifted_.emplace_back(std::move(commodity));
  }
  return absl::OkStatus();
}

absl::Status CommodityStress::AddBalance(const Asset& goods, Decimal amount,
                                         StressedValue& value) const {
  return Add(market_.PriceAsset(goods), amount, Decimal(), value);
}

absl::Status CommodityStress::AddTrade(const Deal& deal, const ResolvedTerms& resolved,
                                       StressedValue& value) const {
  PLIMSOLL_ASSIGN(const CommodityDeal priced, market_.Price(deal, resolved));
  return Add(priced, resolved.notional, resolved.level, value);
}

absl::Status CommodityStress::Add(const CommodityDeal& priced, Decimal quantity, Decimal price,
                                  StressedValue& value) const {
  PLIMSOLL_ASSIGN(const CommodityItem today, priced.At(quantity, price, "quantity"));
  PLIMSOLL_ASSIGN(
      const CommodityItem shifted,
      CommodityItem::Of(today.commodity, shifted_[today.commodity], today.deliveries()));
  value.today += today.value;
  value.change += shifted.value - today.value;
  return absl::OkStatus();
}

}  // namespace plimsoll
