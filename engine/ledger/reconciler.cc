#include "plimsoll/engine/ledger/reconciler.h"

#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

// The terms that the two sides of a trade have in common.
Deal TermsOf(const Market& market, const HeldDeal& trade) {
  ResolvedTerms unit = trade.resolved;
  unit.notional = Decimal(1);
  Deal terms = WithTerms(*trade.deal, unit);
  terms.side.reset();
  terms.notional = terms.quantity = terms.margin = std::nullopt;
  terms.unsettled_from.reset();
  if (!IsSwap(terms) && !terms.rate) terms.start.reset();
  AllMarkets::WithMarketOf(terms,
                           [&](auto tag) { std::get<tag>(market.parts()).Normalise(unit, terms); });
  return terms;
}

}  // namespace

void Reconciler::Add(const Holdings& code, const Market& market) {
  for (const auto& [asset, balance] : code.balances) Add(Reconciliation::Asset{asset, balance});
  for (const auto& [asset, house] : HouseSideOf(code.balances, code.house)) {
    const auto& [outside, clearing, income, adjustments] = house;
    Add(Reconciliation::Asset{asset, Decimal(), outside, clearing, income, adjustments});
  }
  for (const AccountHoldings& account : code.accounts) {
    for (const HeldDeal& held : account.deals) {
      if (held.is_order) continue;
      const Decimal size = held.resolved.notional;
      const bool is_long = held.deal->side == Side::kBuy || held.deal->side == Side::kReceive;
      Add({TermsOf(market, held), is_long ? size : -size, account.account, TradeId(*held.id)});
    }
    for (const auto& [instrument, position] : account.positions)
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
  // The example shown is the largest holding, with ties going by name, so it does not depend on the
  // order in which codes are added.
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
