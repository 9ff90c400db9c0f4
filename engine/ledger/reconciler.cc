#include "plimsoll/engine/ledger/reconciler.h"

namespace plimsoll {
namespace {

template <typename Entry>
void Respell(const std::vector<Entry>& entries, std::string& name) {
  if (name.empty()) return;
  if (const auto found = FindByName(entries, name, ""); found.ok()) name = entries[*found].name;
}

// The two sides of a trade may state one thing in two ways, such as a default and its value.
void DropDefaults(const MarketData& market, Deal& terms) {
  for (std::string* currency : {&terms.currency, &terms.other_currency, &terms.csa})
    Respell(market.currencies, *currency);
  for (std::string* index : {&terms.index, &terms.other_index}) Respell(market.indices, *index);
  Respell(market.commodities, terms.instrument);
  for (std::string* currency : {&terms.other_currency, &terms.csa}) {
    if (*currency == market.currencies[MarketData::kBaseCurrency].name) currency->clear();
  }
  if (terms.spread == Decimal()) terms.spread.reset();
  if (terms.day_count == DayCount::kActual365Fixed) terms.day_count.reset();
  const auto index = std::ranges::find(market.indices, terms.index, &RateIndex::name);
  if (terms.product == Product::kIrs && index != market.indices.end() &&
      terms.frequency == (index->overnight ? Tenor::Years(1) : index->tenor))
    terms.frequency.reset();
}

// What the two sides of a trade have in common.
Deal TermsOf(const MarketData& market, const HeldDeal& trade) {
  ResolvedTerms unit = trade.resolved;
  unit.notional = Decimal(1);
  Deal terms = WithTerms(*trade.deal, unit);
  terms.side.reset();
  terms.notional = terms.quantity = terms.margin = std::nullopt;
  terms.unsettled_from.reset();
  if (!IsSwap(terms) && !terms.rate) terms.start.reset();
  const auto calendar = CalendarOf(market, terms, unit.calendar_changes_seen);
  if (IsOverTheCounter(terms) && calendar.ok()) {
    if (terms.start) terms.start = calendar->Adjust(unit.start);
    // A schedule is counted from its unadjusted end.
    if (!IsSwap(terms) || terms.far_price) terms.end = calendar->Adjust(unit.end);
  }
  DropDefaults(market, terms);
  return terms;
}

}  // namespace

void Reconciler::Add(const Holdings& code, const MarketData& market) {
  for (const auto& [asset, balance] : code.balances) Add(Reconciliation::Asset{asset, balance});
  for (const auto& [asset, house] : HouseSideOf(code.balances, code.house)) {
    const auto& [outside, clearing, income, adjustments] = house;
    Add(Reconciliation::Asset{asset, Decimal(), outside, clearing, income, adjustments});
  }
  const auto add_trades = [&](const std::vector<HeldDeal>& positions) {
    for (const HeldDeal& position : positions) {
      if (position.is_order) continue;
      const Decimal size = position.resolved.notional;
      const bool is_long =
          position.deal->side == Side::kBuy || position.deal->side == Side::kReceive;
      Add({TermsOf(market, position), is_long ? size : -size, code.accounts.front().account,
           TradeId(*position.id)});
    }
  };
  add_trades(code.positions);
  for (const ExchangeHoldings& account : code.accounts) {
    add_trades(account.positions);
    for (const auto& [instrument, position] : account.listed)
      Add({{.product = Product::kListed, .instrument = instrument},
           position.quantity,
           account.account});
  }
}

void Reconciler::Add(const Reconciliation& shard) {
  for (const Reconciliation::Asset& asset : shard.assets) Add(asset);
  for (const Reconciliation::Unmatched& unmatched : shard.unmatched) Add(unmatched);
}

void Reconciler::Add(const Reconciliation::Asset& part) {
  using Asset = Reconciliation::Asset;
  Asset& sum = assets_.try_emplace(part.asset, Asset{part.asset}).first->second;
  for (const auto column :
       {&Asset::codes, &Asset::outside, &Asset::clearing, &Asset::income, &Asset::adjustments})
    sum.*column = sum.*column + part.*column;
}

void Reconciler::Add(Reconciliation::Unmatched part) {
  Netted& netted = by_terms_[ToString(part.terms)];
  netted.net = netted.net + part.net;
  // The largest is shown, or the first by name, whatever order they come in.
  Reconciliation::Unmatched& shown = part.net > Decimal() ? netted.bought : netted.sold;
  const auto rank = [](const Reconciliation::Unmatched& one) {
    return std::tuple(-Abs(one.net), one.account, one.trade);
  };
  if (rank(part) < rank(shown)) shown = std::move(part);
}

Reconciliation Reconciler::Finish(Date as_of, uint64_t market_version) const {
  Reconciliation whole{.as_of = as_of, .market_version = market_version};
  for (const auto& [name, asset] : assets_) whole.assets.push_back(asset);
  for (const auto& [terms, netted] : by_terms_) {
    if (netted.net == Decimal()) continue;
    whole.unmatched.push_back(netted.net > Decimal() ? netted.bought : netted.sold);
    whole.unmatched.back().net = netted.net;
  }
  return whole;
}

}  // namespace plimsoll
