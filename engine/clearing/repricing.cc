#include "plimsoll/engine/clearing/repricing.h"

#include <utility>

namespace plimsoll {
namespace {

// Calls use(tag) for each market that has no scenario vectors.
template <typename Use>
void ForEachPricedMarket(const Use& use) {
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (!std::is_same_v<MarketOf<decltype(tag)>, CashMarket>) use(tag);
  });
}

}  // namespace

Repricing::Repricing(const SettlementCode& code, std::shared_ptr<const Market> next,
                     const PriceMoves& moves)
    : market_(std::move(next)),
      sums_(*market_),
      moved_(code.tree().ToHoldings(
          {.takes_trades = moves.MovesSingleTrades(),
           .takes = [&](const Deal& deal) { return moves.Moves(deal); },
           .takes_position = [&](const std::string& held) { return moves.MovesPosition(held); }})),
      revalued_{.facts = std::vector<RevaluationFact>(code.tree().size()),
                .condition = moved_.condition} {
  ForEachPricedMarket([&](auto tag) {
    std::get<tag>(sums_.exposures()) = std::get<tag>(code.portfolio().exposures());
  });
  std::erase_if(moved_.balances, [&](const auto& held) { return !moves.MovesAsset(held.first); });
}

absl::Status Repricing::Run(const Market& running) {
  PLIMSOLL_TRY(PostAll(running, Direction::kOff));
  return PostAll(*market_, Direction::kOn);
}

absl::Status Repricing::PostAll(const Market& market, Direction direction) {
  for (const auto& [asset, balance] : moved_.balances) {
    PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(market, asset));
    PLIMSOLL_ASSIGN(const Item item, priced.At(balance, {}, asset));
    PLIMSOLL_TRY(Post(item, HeldAs::kCollateral, direction));
  }
  for (const AccountHoldings& account : moved_.accounts) {
    if (!account.positions.empty() || !account.deals.empty())
      PLIMSOLL_TRY(PostAccount(market, account, direction));
  }
  return absl::OkStatus();
}

absl::Status Repricing::PostAccount(const Market& market, const AccountHoldings& account,
                                    Direction direction) {
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  const bool goes_on = direction == Direction::kOn;
  for (const auto& [instrument, position] : account.positions) {
    const Deal deal{.product = Product::kListed, .instrument = instrument};
    PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::Of(market, account.subaccount, deal, {},
                                                            HeldAs::kTrade, *workspace));
    if (!sums_.SetPosition(priced, goes_on ? position : NetPosition())) return TooLarge();
  }
  for (const HeldDeal& held : account.deals) {
    PLIMSOLL_ASSIGN(const PricedDeal priced,
                    PricedDeal::Of(market, account.subaccount, *held.deal, held.resolved,
                                   held.held_as(), *workspace));
    PLIMSOLL_ASSIGN(const Item item, priced.At(held.resolved.notional, held.resolved.level, ""));
    PLIMSOLL_TRY(Post(item, held.held_as(), direction));
    if (goes_on && !held.is_order) {
      revalued_.facts.front().trades.push_back(
          {TradeId(*held.id), held.resolved, ToMoney(NpvOf(item))});
    }
  }
  return absl::OkStatus();
}

absl::Status Repricing::Post(const Item& item, HeldAs held_as, Direction direction) {
  if (direction == Direction::kOn && !sums_.HasRoomFor(item)) return TooLarge();
  sums_.Post(item, held_as, direction);
  return absl::OkStatus();
}

void Repricing::ApplyTo(SettlementCode& code) {
  code.SwapSumsWith(*this);
  if (!revalued_.facts.front().trades.empty()) code.Apply(revalued_, code.market().data().as_of);
}

void Repricing::SwapWith(std::shared_ptr<const Market>& market, Portfolio& portfolio) {
  std::swap(market_, market);
  ForEachPricedMarket([&](auto tag) {
    std::swap(std::get<tag>(sums_.exposures()), std::get<tag>(portfolio.exposures()));
  });
}

}  // namespace plimsoll
