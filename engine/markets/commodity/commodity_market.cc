#include "plimsoll/engine/markets/commodity/commodity_market.h"

#include <algorithm>

#include "plimsoll/engine/market_data/value_places.h"

namespace plimsoll {
namespace {

constexpr SizeField kQuantityOfGoods = {"quantity", &Deal::quantity, kLargestPriceOrQuantity};

constexpr std::array kCommodityForms = {
    ProductForm{.product = Product::kCommodityForward,
                .sides = kBuyOrSell,
                .required = Fields({"instrument", "quantity", "price", "end"}),
                .optional = Fields({"start", "unsettled_from"}),
                .size = kQuantityOfGoods},
    ProductForm{
        .product = Product::kCommoditySwap,
        .sides = kBuyOrSell,
        .required = Fields({"instrument", "quantity", "price", "end", "start", "far_price"}),
        .optional = Fields({"unsettled_from"}),
        .size = kQuantityOfGoods},
};

// Goods are delivered on any day. A delivery of today is made by the next clearing, so it is still
// owed, and an earlier one is an error unless the deal says that it is unsettled.
absl::Status ResolveDeliveries(const MarketData& market, const Deal& deal,
                               ResolvedTerms& resolved) {
  const Date as_of = market.as_of;
  resolved = {.calendar_changes_seen = static_cast<uint32_t>(market.former_calendars.size())};
  const DealCalendar calendar(market, MarketData::kBaseCurrency, MarketData::kBaseCurrency,
                              resolved.calendar_changes_seen);
  PLIMSOLL_ASSIGN(Date owed_from,
                  ResolveStartAndEnd(deal, as_of, calendar.today(), OnHoliday::kUnmoved, resolved));
  owed_from = std::min(owed_from, as_of);
  resolved.near_delivered = deal.far_price && deal.unsettled_from && resolved.start < owed_from;
  const bool near_counts = deal.far_price && !resolved.near_delivered;
  const Date first = near_counts ? resolved.start : resolved.end;
  if (first >= owed_from) return absl::OkStatus();
  return BadInput("{}: the delivery on {} is in the past; the market's date is {}",
                  near_counts ? "start" : "end", first.ToString(), as_of.ToString());
}

}  // namespace

CommodityMarket::CommodityMarket(const MarketData& data)
    : data_(data), ranges_(data.commodities.begin(), data.commodities.end()) {
  for (const Commodity& commodity : data.commodities) {
    assets_.push_back({.name = commodity.name,
                       .place = static_cast<uint16_t>(assets_.size()),
                       .penalty_price = commodity.price,
                       .penalty_rate = commodity.penalty_rate});
  }
}

const ProductForm* CommodityMarket::FormOf(const Deal& deal) {
  for (const ProductForm& form : kCommodityForms) {
    if (form.product == deal.product) return &form;
  }
  return nullptr;
}

absl::StatusOr<uint16_t> CommodityMarket::Find(std::string_view field,
                                               const std::string& name) const {
  absl::StatusOr<uint16_t> found = FindByName(data_.commodities, name, asset_noun());
  return found.ok() ? found : At(field, found.status());
}

absl::StatusOr<CommodityDeal> CommodityMarket::PriceNew(const Deal& deal,
                                                        const Subaccount& /*subaccount*/,
                                                        HeldAs /*held_as*/,
                                                        Workspace& /*workspace*/,
                                                        ResolvedTerms& resolved) const {
  const ProductForm* form = FormOf(deal);
  PLIMSOLL_TRY(Validate(form, deal));
  PLIMSOLL_TRY(ResolveDeliveries(data_, deal, resolved));
  resolved.notional = deal.quantity.value_or(Decimal());
  PLIMSOLL_ASSIGN(const CommodityDeal priced, Price(deal, resolved));
  const Decimal* given = GivenPrice(deal);
  resolved.level = given != nullptr ? *given : priced.ParPrice();
  PLIMSOLL_TRY(CheckPrice(*form, resolved.level));
  return priced;
}

absl::StatusOr<CommodityDeal> CommodityMarket::Price(const Deal& deal,
                                                     const ResolvedTerms& resolved) const {
  PLIMSOLL_ASSIGN(const uint16_t place, Find("instrument", deal.instrument));
  return CommodityDeal::Of(place, ranges_[place], deal, resolved, data_.as_of);
}

Bar CommodityMarket::BarOfControls(const OrderControls& controls, const CommodityDeal& priced,
                                   const Deal& deal, const ResolvedTerms& resolved) const {
  const double price = data_.commodities[priced.commodity()].price;
  return IsTooLarge(controls, deal, resolved.notional.ToDouble() * price) ? Bar::kTooLarge
                                                                          : Bar::kNone;
}

absl::StatusOr<std::array<std::pair<std::string, Decimal>, 2>> CommodityMarket::DeliveryOf(
    const Deal& deal, const ResolvedTerms& resolved, Leg leg) const {
  PLIMSOLL_ASSIGN(const uint16_t commodity,
                  FindByName(data_.commodities, deal.instrument, "commodity"));
  const bool is_far = leg == Leg::kLast && deal.far_price;
  const Decimal goods =
      (deal.side == Side::kBuy) != is_far ? resolved.notional : -resolved.notional;
  const Decimal price = is_far ? deal.far_price.value_or(Decimal()) : resolved.level;
  PLIMSOLL_ASSIGN(const Decimal cash, ToCash(-Multiply(goods, price).ToDouble()));
  return std::array{std::pair{data_.commodities[commodity].name, goods},
                    std::pair{data_.currencies[MarketData::kBaseCurrency].name, cash}};
}

absl::StatusOr<Amounts> CommodityMarket::PaidOn(const Deal& deal, const TradeHistory& history,
                                                Workspace& /*workspace*/) const {
  Amounts paid;
  for (const auto& [leg, is_made] :
       {std::pair{Leg::kNear, history.now.near_delivered && !history.booked.near_delivered},
        {Leg::kLast, history.has_matured}}) {
    if (!is_made) continue;
    PLIMSOLL_ASSIGN(const auto delivery, DeliveryOf(deal, history.now, leg));
    for (const auto& [asset, amount] : delivery) AddAmount(asset, amount, paid);
  }
  return paid;
}

// A shift lasts until the clearing. But a commodity whose price or key terms have changed opens
// afresh, since a shift that was made for the old price would count the move twice.
void CommodityMarket::FinishNext(SessionKind session, MarketDefinition& next,
                                 std::vector<std::string>& /*warnings*/) const {
  for (Commodity& commodity : next.data.commodities) {
    commodity.shifts.clear();
    const auto before = std::ranges::find(data_.commodities, commodity.name, &Commodity::name);
    if (session == SessionKind::kIntraday && before != data_.commodities.end() &&
        before->price == commodity.price &&
        std::ranges::equal(before->terms, commodity.terms, {}, &KeyTerm::days, &KeyTerm::days)) {
      commodity.shifts = before->shifts;
    }
  }
}

PriceChanges CommodityMarket::ChangesTo(const MarketData& next) const {
  PriceChanges found;
  for (const CommodityRanges& ranges : ranges_) {
    const Commodity& before = ranges.commodity();
    const auto after = std::ranges::find(next.commodities, before.name, &Commodity::name);
    if (after == next.commodities.end()) continue;
    const Reach& reach = ranges.market_reach();
    found.changes.push_back({LiveKey(kCommodityPrefix, before.name), before.price, after->price,
                             before.price - reach.down.front(), before.price + reach.up.front(),
                             "its market range"});
  }
  for (const Commodity& after : next.commodities) {
    const auto before = std::ranges::find(data_.commodities, after.name, &Commodity::name);
    if (before != data_.commodities.end() && before->price == after.price)
      found.unmoved.push_back(after.name);
  }
  return found;
}

void CommodityMarket::Normalise(const ResolvedTerms& /*resolved*/, Deal& terms) const {
  if (const absl::StatusOr<uint16_t> place = Find("", terms.instrument); place.ok())
    terms.instrument = data_.commodities[*place].name;
}

absl::StatusOr<std::vector<Corridors>> CommodityMarket::CorridorsOf(
    const std::string& name, std::span<const int> days) const {
  if (days.size() > kMostTerms) return BadInput("days: at most {} may be asked for", kMostTerms);
  for (const int term : days) PLIMSOLL_TRY(CheckTerm("days", term));
  std::span<const CommodityRanges> wanted = ranges_;
  if (!name.empty()) {
    PLIMSOLL_ASSIGN(const uint16_t place, Find("commodity", name));
    wanted = wanted.subspan(place, 1);
  }
  std::vector<Corridors> all;
  all.reserve(wanted.size());
  for (const CommodityRanges& ranges : wanted) all.push_back(ranges.Describe(days));
  return all;
}

}  // namespace plimsoll
