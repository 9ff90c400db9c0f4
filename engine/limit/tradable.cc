#include "plimsoll/engine/limit/tradable.h"

namespace plimsoll {
namespace {

const Decimal* GivenPrice(const Deal& deal) {
  return deal.price ? std::get_if<Decimal>(&*deal.price) : nullptr;
}

absl::StatusOr<int> DaysToDelivery(std::string_view field, Date date, Date as_of) {
  if (date - as_of > kLongestTermDays) return BadInput("{}: is over 100 years away", field);
  return std::max(0, date - as_of);
}

// An order may have a flow of today only if it says that today's flows are unsettled.
Bar BarOfFlows(const MarketData& market, const Deal& deal, const FlowDates& dates) {
  const Date first = dates.first_owed.value_or(Date::Earliest());
  if (dates.last_settled || first < market.as_of) return Bar::kPastFlow;
  if (first > market.as_of) return Bar::kNone;
  if (deal.unsettled_from != When(market.as_of) && deal.unsettled_from != When(Tenor()))
    return Bar::kPastFlow;
  if (deal.product != Product::kFxOption) return Bar::kNone;
  const absl::StatusOr<CurrencyId> currency = CurrencyOrBase(market, "", deal.currency);
  return currency.ok() && !ExerciseRate(market, *currency, first) ? Bar::kNone : Bar::kExpired;
}

template <typename Kind>
absl::StatusOr<Item> AsItem(std::string_view field, const absl::StatusOr<Kind>& item) {
  if (!item.ok()) return At(field, item.status());
  return Item(*item);
}

}  // namespace

Ticks ValueOf(const Item& item) {
  return std::visit([](const auto& kind) { return kind.value; }, item);
}

Ticks NpvOf(const Item& item) {
  const auto* contribution = std::get_if<Contribution>(&item);
  return contribution != nullptr ? contribution->npv : ValueOf(item);
}

Ticks GrossOf(const Item& item) {
  return std::visit([](const auto& kind) { return kind.gross; }, item);
}

absl::StatusOr<Tradable::Listed> Tradable::ListedTerms(const Market& market, Subaccount subaccount,
                                                       const Deal& deal) {
  const Contract* contract = market.grid().Find(deal.instrument);
  if (contract == nullptr) {
    return plimsoll::At("instrument", market.grid().Require(deal.instrument).status());
  }
  if (contract->expired && !contract->settled) {
    return absl::FailedPreconditionError(fmt::format(
        "instrument: {} expired on {}", Quote(contract->name), contract->expiry.ToString()));
  }
  return Listed{subaccount, contract, deal.side == Side::kBuy};
}

absl::StatusOr<Tradable::Goods> Tradable::GoodsTerms(const Market& market, const Deal& deal,
                                                     const ResolvedTerms& resolved) {
  const MarketData& data = market.data();
  const absl::StatusOr<uint16_t> found = FindByName(data.commodities, deal.instrument, "commodity");
  PLIMSOLL_TRY(plimsoll::At("instrument", found.status()));
  Goods goods{.commodity = *found,
              .ranges = &market.ranges()[*found],
              .buys = deal.side == Side::kBuy,
              .far_price = deal.far_price,
              .dates = {.first_owed = resolved.end}};
  if (deal.far_price) {
    PLIMSOLL_TRY(CheckFactorSize("far_price", *deal.far_price));
    if (resolved.end <= resolved.start) return BadInput("end: must be after the start");
    (resolved.near_delivered ? goods.dates.last_settled : goods.dates.first_owed) = resolved.start;
    if (!resolved.near_delivered) {
      PLIMSOLL_ASSIGN(goods.near_days, DaysToDelivery("start", resolved.start, data.as_of));
    }
  }
  PLIMSOLL_ASSIGN(goods.days, DaysToDelivery("end", resolved.end, data.as_of));
  return goods;
}

absl::StatusOr<Tradable> Tradable::OfNew(const Market& market, Subaccount subaccount,
                                         const Deal& deal, DealRole role, Workspace& workspace,
                                         ResolvedTerms& resolved) {
  if (IsOverTheCounter(deal)) {
    PLIMSOLL_ASSIGN(Priced priced, market.pricer().PriceNew(deal, workspace.pricing, role));
    resolved = priced.resolved;
    return Tradable(std::move(priced.instrument));
  }
  PLIMSOLL_TRY(Validate(deal));
  PLIMSOLL_ASSIGN(resolved, ResolveDates(market.data(), deal));
  resolved.notional = deal.quantity.value_or(Decimal());
  const Decimal* given = GivenPrice(deal);
  if (IsListed(deal)) {
    PLIMSOLL_ASSIGN(const Listed listed, ListedTerms(market, subaccount, deal));
    resolved.level = given != nullptr ? *given : listed.contract->prices.settlement_price;
    resolved.end = listed.contract->expiry;
    return Tradable(listed);
  }
  PLIMSOLL_ASSIGN(const Goods goods, GoodsTerms(market, deal, resolved));
  double par = goods.ranges->ForwardPrice(goods.days);
  if (goods.near_days && goods.far_price) {
    par = goods.far_price->ToDouble() - par + goods.ranges->ForwardPrice(*goods.near_days);
  }
  resolved.level = given != nullptr ? *given : Decimal::FromDouble(par).value_or(Decimal());
  PLIMSOLL_TRY(CheckPrice(deal, resolved.level));
  return Tradable(goods);
}

absl::StatusOr<Tradable> Tradable::Of(const Market& market, Subaccount subaccount, const Deal& deal,
                                      const ResolvedTerms& resolved, Workspace& workspace) {
  if (IsListed(deal)) {
    PLIMSOLL_ASSIGN(const Listed listed, ListedTerms(market, subaccount, deal));
    return Tradable(listed);
  }
  if (IsCommodity(deal)) {
    PLIMSOLL_ASSIGN(const Goods goods, GoodsTerms(market, deal, resolved));
    return Tradable(goods);
  }
  PLIMSOLL_ASSIGN(Instrument instrument, market.pricer().Price(deal, resolved, workspace.pricing));
  return Tradable(std::move(instrument));
}

absl::StatusOr<Tradable> Tradable::OfAsset(const Market& market, const std::string& asset) {
  const std::vector<Commodity>& commodities = market.data().commodities;
  const auto goods = std::ranges::find(commodities, asset, &Commodity::name);
  if (goods != commodities.end()) {
    // A forward that is delivered today for nothing.
    const auto place = static_cast<uint16_t>(goods - commodities.begin());
    return Tradable(Goods{.commodity = place, .ranges = &market.ranges()[place], .buys = true});
  }
  PLIMSOLL_ASSIGN(const CurrencyId currency,
                  FindByName(market.data().currencies, asset, "currency or commodity"));
  return Tradable(market.pricer().Cash(currency));
}

absl::StatusOr<CommodityItem> Tradable::GoodsAt(const Goods& goods, Decimal size, Decimal level) {
  const Decimal quantity = goods.buys ? size : -size;
  if (!goods.far_price) {
    return CommodityItem::Of(goods.commodity, *goods.ranges,
                             std::array{Delivery{goods.days, quantity, level}});
  }
  const std::array both = {Delivery{goods.near_days.value_or(0), quantity, level},
                           Delivery{goods.days, -quantity, *goods.far_price}};
  return CommodityItem::Of(goods.commodity, *goods.ranges,
                           std::span(both).subspan(goods.near_days ? 0 : 1));
}

absl::StatusOr<Item> Tradable::At(Decimal size, Decimal level, std::string_view field) const {
  if (const Instrument* over_the_counter = instrument()) {
    return AsItem(field, over_the_counter->At(size, level));
  }
  PLIMSOLL_TRY(CheckFactorSize(field, size));
  PLIMSOLL_TRY(CheckFactorSize("price", level));
  const auto* listed = std::get_if<Listed>(&terms_);
  if (listed == nullptr) return AsItem(field, GoodsAt(std::get<Goods>(terms_), size, level));
  if (listed->contract->kind != ContractKind::kFuture && level < Decimal()) {
    return BadInput("price: an option's cannot be negative, as {} is", level.ToString());
  }
  return AsItem(field, ListedItem::Of(listed->subaccount, *listed->contract,
                                      listed->buys ? size : -size, level));
}

FlowDates Tradable::flow_dates() const {
  if (const Instrument* over_the_counter = instrument()) return over_the_counter->flow_dates();
  const auto* goods = std::get_if<Goods>(&terms_);
  return goods != nullptr ? goods->dates : FlowDates();
}

Bar Tradable::BarAt(const MarketData& market, const Deal& deal, Decimal level) const {
  if (const Contract* listed = contract()) {
    if (listed->settled) return Bar::kExpired;
    const bool outside = level < listed->prices.lower || level > listed->prices.upper;
    return listed->kind == ContractKind::kFuture && outside ? Bar::kOutsidePriceLimits : Bar::kNone;
  }
  const Bar bar = BarOfFlows(market, deal, flow_dates());
  if (bar != Bar::kNone || instrument() != nullptr) return bar;
  const auto& goods = std::get<Goods>(terms_);
  const bool inside =
      goods.near_days && goods.far_price
          ? goods.ranges->SwapCorridor(*goods.near_days, goods.days).Holds(*goods.far_price - level)
          : goods.ranges->PriceCorridor(goods.days).Holds(level);
  return inside ? Bar::kNone : Bar::kOutsideCorridor;
}

const Contract* Tradable::contract() const {
  const auto* listed = std::get_if<Listed>(&terms_);
  return listed != nullptr ? listed->contract : nullptr;
}

absl::StatusOr<std::string> FindAsset(const MarketData& market, const std::string& name) {
  struct Named {
    std::string name;
  };
  std::vector<Named> assets;
  assets.reserve(market.currencies.size() + market.commodities.size());
  for (const Currency& currency : market.currencies) assets.push_back({currency.name});
  for (const Commodity& commodity : market.commodities) assets.push_back({commodity.name});
  PLIMSOLL_ASSIGN(
      const uint16_t found,
      FindByName(assets, name, market.commodities.empty() ? "currency" : "currency or commodity"));
  return assets[found].name;
}

}  // namespace plimsoll
