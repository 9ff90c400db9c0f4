#include "plimsoll/engine/markets/priced_deal.h"

#include <algorithm>

#include "plimsoll/engine/markets/otc/conventions.h"
#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {
namespace {

const ProductForm* FindForm(const Deal& deal) {
  const ProductForm* form = nullptr;
  AllMarkets::ForEach([&](auto tag) {
    if (form == nullptr) form = MarketOf<decltype(tag)>::FormOf(deal);
  });
  return form;
}

template <typename Priced>
absl::StatusOr<PricedDeal> OfAnyMarket(absl::StatusOr<Priced>&& priced) {
  if (!priced.ok()) return std::move(priced).status();
  return absl::StatusOr<PricedDeal>(absl::in_place, std::in_place, *std::move(priced));
}

// Calls use(tag, assets) for each market that has a kind of asset.
template <typename Use>
void ForEachListOfAssets(const Market& market, const Use& use) {
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (HasAssets<MarketOf<decltype(tag)>>)
      use(tag, std::get<tag>(market.parts()).assets());
  });
}

// What an error calls an asset, such as "currency or bond".
std::string NounForAssets(const Market& market, bool only_configured) {
  std::string noun;
  ForEachListOfAssets(market, [&](auto tag, const std::vector<Asset>& assets) {
    if (only_configured && assets.empty()) return;
    noun +=
        fmt::format("{}{}", noun.empty() ? "" : " or ", std::get<tag>(market.parts()).asset_noun());
  });
  return noun;
}

std::optional<FoundAsset> FindExactly(const Market& market, const std::string& name) {
  std::optional<FoundAsset> found;
  ForEachListOfAssets(market, [&](auto tag, const std::vector<Asset>& assets) {
    const auto asset = std::ranges::find(assets, name, &Asset::name);
    if (asset != assets.end()) found = {tag, &*asset};
  });
  return found;
}

}  // namespace

const ProductForm& FormOf(const Deal& deal) {
  // A deal with no form passes for a product of the first market, which then gives the error. It
  // may also have only a convention so far, and every convention's product has a history.
  static constexpr ProductForm kUnknown = {.has_history = true};
  const ProductForm* form = FindForm(deal);
  return form != nullptr ? *form : kUnknown;
}

absl::Status Validate(const Deal& deal) {
  return IsSet(deal.convention) ? absl::OkStatus() : Validate(FindForm(deal), deal);
}

absl::StatusOr<CompleteDeal> Complete(const Market& market, const Deal& given,
                                      Workspace& workspace) {
  if (!IsSet(given.convention)) return CompleteDeal{&given};
  workspace.completed = given;
  PLIMSOLL_ASSIGN(const FieldSet supplied, ApplyConvention(market.data(), workspace.completed));
  return CompleteDeal{&workspace.completed, supplied};
}

Ticks ValueOf(const Item& item) {
  return std::visit([](const auto& kind) { return kind.value; }, item);
}

Ticks NpvOf(const Item& item) {
  return std::visit(
      [](const auto& kind) {
        // Only an item that can have received variation margin has an NPV apart from its value.
        if constexpr (requires { kind.npv; }) {
          return kind.npv;
        } else {
          return kind.value;
        }
      },
      item);
}

Ticks GrossOf(const Item& item) {
  return std::visit([](const auto& kind) { return kind.gross; }, item);
}

std::vector<FoundAsset> AssetsOf(const Market& market) {
  std::vector<FoundAsset> all;
  ForEachListOfAssets(market, [&](auto tag, const std::vector<Asset>& assets) {
    for (const Asset& asset : assets) all.push_back({tag, &asset});
  });
  return all;
}

absl::StatusOr<const Asset*> FindAsset(const Market& market, const std::string& name) {
  if (const std::optional<FoundAsset> exact = FindExactly(market, name)) return exact->asset;
  const std::vector<FoundAsset> all = AssetsOf(market);
  std::vector<Asset> names;
  names.reserve(all.size());
  for (const FoundAsset& found : all) names.push_back(*found.asset);
  PLIMSOLL_ASSIGN(const uint16_t place,
                  FindByName(names, name, NounForAssets(market, /*only_configured=*/true)));
  return all[place].asset;
}

absl::StatusOr<FoundAsset> FindHeldAsset(const Market& market, const std::string& name) {
  if (const std::optional<FoundAsset> exact = FindExactly(market, name)) return *exact;
  // New files may spell a currency or a bond in another letter case.
  const std::vector<Asset>& assets = std::get<const CashMarket&>(market.parts()).assets();
  PLIMSOLL_ASSIGN(const uint16_t place,
                  FindByName(assets, name, NounForAssets(market, /*only_configured=*/false)));
  return FoundAsset{.asset = &assets[place]};
}

absl::StatusOr<PricedDeal> PricedDeal::OfNew(const Market& market, const Subaccount& subaccount,
                                             CompleteDeal complete, HeldAs held_as,
                                             Workspace& workspace, ResolvedTerms& resolved) {
  const Deal& deal = *complete.deal;
  absl::StatusOr<PricedDeal> priced = AllMarkets::WithMarketOf(deal, [&](auto tag) {
    return OfAnyMarket(
        std::get<tag>(market.parts()).PriceNew(deal, subaccount, held_as, workspace, resolved));
  });
  resolved.from_convention = complete.from_convention;
  return priced;
}

absl::StatusOr<PricedDeal> PricedDeal::Of(const Market& market, const Subaccount& subaccount,
                                          const Deal& deal, const ResolvedTerms& resolved,
                                          HeldAs held_as, Workspace& workspace) {
  return AllMarkets::WithMarketOf(deal, [&](auto tag) {
    return OfAnyMarket(
        std::get<tag>(market.parts()).Price(deal, subaccount, resolved, held_as, workspace));
  });
}

absl::StatusOr<PricedDeal> PricedDeal::OfAsset(const Market& market, const std::string& asset) {
  PLIMSOLL_ASSIGN(const FoundAsset found, FindHeldAsset(market, asset));
  std::optional<PricedDeal> priced;
  ForEachListOfAssets(market, [&](auto tag, const std::vector<Asset>& /*assets*/) {
    if (tag == found.market)
      priced.emplace(std::in_place, std::get<tag>(market.parts()).PriceAsset(*found.asset));
  });
  PLIMSOLL_CHECK(priced.has_value());
  return *std::move(priced);
}

absl::StatusOr<Item> PricedDeal::At(Decimal size, Decimal level, std::string_view field) const {
  return std::visit(
      [&](const auto& priced) -> absl::StatusOr<Item> {
        const auto item = priced.At(size, level, field);
        if (!item.ok()) return item.status();
        return absl::StatusOr<Item>(absl::in_place, *item);
      },
      priced_);
}

Bar PricedDeal::BarAt(const MarketData& market, const Deal& deal, Decimal level) const {
  return std::visit([&](const auto& priced) { return priced.BarAt(market, deal, level); }, priced_);
}

Bar PricedDeal::BarOfControls(const Market& market, const Deal& deal,
                              const ResolvedTerms& resolved) const {
  const OrderControls& controls = market.definition().controls.orders;
  if (controls.empty()) return Bar::kNone;
  const AllMarkets::Parts parts = market.parts();
  return AllMarkets::WithMemberFor(parts, priced_, [&](const auto& part, const auto& priced) {
    return part.BarOfControls(controls, priced, deal, resolved);
  });
}

std::string PricedDeal::BookingWarning(const MarketData& market, const Deal& deal,
                                       const ResolvedTerms& resolved) const {
  return std::visit(
      [&](const auto& priced) { return priced.BookingWarning(market, deal, resolved); }, priced_);
}

absl::Status CheckFill(const Market& market, const Deal& order, const ResolvedTerms& resolved) {
  return AllMarkets::WithMarketOf(
      order, [&](auto tag) { return std::get<tag>(market.parts()).CheckFill(order, resolved); });
}

absl::StatusOr<Amounts> PaidOn(const Market& market, const Deal& deal, const TradeHistory& history,
                               Workspace& workspace) {
  return AllMarkets::WithMarketOf(deal, [&](auto tag) -> absl::StatusOr<Amounts> {
    if constexpr (HasAssets<MarketOf<decltype(tag)>>) {
      return std::get<tag>(market.parts()).PaidOn(deal, history, workspace);
    } else {
      return absl::InternalError("a trade that nets into a position has no payments of its own");
    }
  });
}

absl::StatusOr<CashValue> ValueInCash(const Market& market, const Deal& deal, Ticks npv) {
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(market.otc().pricer(), deal, npv));
  return CashValue{market.data().currencies[value.currency].name, value.npv};
}

}  // namespace plimsoll
