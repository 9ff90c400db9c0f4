#include "plimsoll/engine/inquiry/shares.h"

#include <algorithm>
#include <tuple>

namespace plimsoll {
namespace {

HoldingShare NamedShare(HoldingKind kind, const AccountId& account, const std::string& name,
                        const LimitShare& share) {
  return {kind,        account, name, share.value, share.risk, share.event, share.concentration,
          share.margin};
}

HoldingKind KindOf(HeldAs held_as) {
  if (held_as == HeldAs::kCollateral) return HoldingKind::kCollateral;
  return held_as == HeldAs::kOrder ? HoldingKind::kOrder : HoldingKind::kTrade;
}

// Puts the deals in a fixed order, since the rounding of the shares depends on it. The order is by
// date, so that a deal can reuse the legs priced for the one before.
std::vector<const CodeHoldings::Held*> InOrderOfSharing(const CodeHoldings& holdings) {
  std::vector<const CodeHoldings::Held*> deals;
  deals.reserve(holdings.deals.size());
  for (const CodeHoldings::Held& held : holdings.deals) deals.push_back(&held);
  std::ranges::sort(deals, {}, [](const CodeHoldings::Held* held) {
    return std::tie(held->held_as, held->resolved.end, held->node, held->id);
  });
  return deals;
}

}  // namespace

absl::StatusOr<std::vector<HoldingShare>> ShareOut(const CodeHoldings& holdings,
                                                   const Portfolio& portfolio,
                                                   std::optional<SetKind> binding) {
  const Market& market = *holdings.market;
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  AllMarkets::Attributions attributions = AllMarkets::MakeEach([&](auto tag) {
    return typename MarketOf<decltype(tag)>::Attribution(
        std::get<tag>(market.parts()), std::get<tag>(portfolio.exposures()), binding);
  });
  std::vector<HoldingShare> shares;
  const auto add = [&](HeldAs held_as, const AccountId& account, const std::string& name,
                       const absl::StatusOr<PricedDeal>& priced, const ResolvedTerms& resolved) {
    PLIMSOLL_TRY(priced.status());
    PLIMSOLL_ASSIGN(const Item item, priced->At(resolved.notional, resolved.level, name));
    const LimitShare share = AllMarkets::WithMemberFor(
        attributions, item,
        [&](auto& attribution, const auto& own) { return attribution.ShareOf(own, held_as); });
    shares.push_back(NamedShare(KindOf(held_as), account, name, share));
    return absl::OkStatus();
  };

  for (const auto& [asset, amount] : holdings.balances) {
    PLIMSOLL_TRY(add(HeldAs::kCollateral, holdings.members.front().id, asset,
                     PricedDeal::OfAsset(market, asset), {.notional = amount}));
  }
  for (const CodeHoldings::Held* held : InOrderOfSharing(holdings)) {
    const CodeHoldings::Member& member = holdings.members[held->node];
    // An order is priced as a trade here, since that fills in every scenario.
    PLIMSOLL_TRY(add(held->held_as, member.id, held->id,
                     PricedDeal::Of(market, member.subaccount, held->deal, held->resolved,
                                    HeldAs::kTrade, *workspace),
                     held->resolved));
  }
  for (const CodeHoldings::Member& member : holdings.members) {
    for (const auto& [instrument, position] : member.positions) {
      PLIMSOLL_ASSIGN(const LimitShare share, std::get<PositionMarket::Attribution>(attributions)
                                                  .ShareOfPosition(member.subaccount, instrument));
      shares.push_back(NamedShare(HoldingKind::kPosition, member.id, instrument, share));
    }
  }
  return shares;
}

}  // namespace plimsoll
