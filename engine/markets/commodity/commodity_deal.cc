#include "plimsoll/engine/markets/commodity/commodity_deal.h"

#include <algorithm>

namespace plimsoll {
namespace {

absl::StatusOr<int> DaysToDelivery(std::string_view field, Date date, Date as_of) {
  if (date - as_of > kLongestTermDays) return BadInput("{}: is over 100 years away", field);
  return std::max(0, date - as_of);
}

}  // namespace

absl::StatusOr<CommodityDeal> CommodityDeal::Of(uint16_t commodity, const CommodityRanges& ranges,
                                                const Deal& deal, const ResolvedTerms& resolved,
                                                Date as_of) {
  CommodityDeal priced(commodity, ranges, deal.side == Side::kBuy);
  priced.far_price_ = deal.far_price;
  priced.dates_.first_owed = resolved.end;
  if (deal.far_price) {
    PLIMSOLL_TRY(CheckPriceOrQuantity("far_price", *deal.far_price));
    if (resolved.end <= resolved.start) return BadInput("end: must be after the start");
    if (resolved.near_delivered) {
      priced.dates_.last_settled = resolved.start;
    } else {
      priced.dates_.first_owed = resolved.start;
      PLIMSOLL_ASSIGN(priced.near_days_, DaysToDelivery("start", resolved.start, as_of));
    }
  }
  PLIMSOLL_ASSIGN(priced.days_, DaysToDelivery("end", resolved.end, as_of));
  return priced;
}

absl::StatusOr<CommodityItem> CommodityDeal::At(Decimal quantity, Decimal price,
                                                std::string_view field) const {
  PLIMSOLL_TRY(CheckPriceOrQuantity(field, quantity));
  PLIMSOLL_TRY(CheckPriceOrQuantity("price", price));
  absl::StatusOr<CommodityItem> item = ItemOf(buys_ ? quantity : -quantity, price);
  if (!item.ok()) item = plimsoll::At(field, item.status());
  return item;
}

absl::StatusOr<CommodityItem> CommodityDeal::ItemOf(Decimal bought, Decimal price) const {
  if (!far_price_)
    return CommodityItem::Of(commodity_, *ranges_, std::array{Delivery{days_, bought, price}});
  const std::array both = {Delivery{near_days_.value_or(0), bought, price},
                           Delivery{days_, -bought, *far_price_}};
  return CommodityItem::Of(commodity_, *ranges_, std::span(both).subspan(near_days_ ? 0 : 1));
}

Bar CommodityDeal::BarAt(const MarketData& market, const Deal& deal, Decimal price) const {
  if (HasPastFlow(deal, dates_, market.as_of)) return Bar::kPastFlow;
  const bool inside = near_days_ && far_price_
                          ? ranges_->SwapCorridor(*near_days_, days_).Holds(*far_price_ - price)
                          : ranges_->PriceCorridor(days_).Holds(price);
  return inside ? Bar::kNone : Bar::kOutsideCorridor;
}

Decimal CommodityDeal::ParPrice() const {
  double par = ranges_->ForwardPrice(days_);
  if (near_days_ && far_price_)
    par = far_price_->ToDouble() - par + ranges_->ForwardPrice(*near_days_);
  return Decimal::FromDouble(par).value_or(Decimal());
}

}  // namespace plimsoll
