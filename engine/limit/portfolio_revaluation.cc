#include "plimsoll/engine/limit/portfolio_revaluation.h"

namespace plimsoll {

PortfolioRevaluation::PortfolioRevaluation(const Market& next, const Market* running,
                                           Occasion occasion)
    : market_(&next), revaluations_(AllMarkets::MakeEach([&](auto tag) {
        return typename MarketOf<decltype(tag)>::Revaluation(
            std::get<tag>(next.parts()),
            running != nullptr ? &std::get<tag>(running->parts()) : nullptr, occasion);
      })) {}

void PortfolioRevaluation::StartTogether(std::span<PortfolioRevaluation* const> all,
                                         const HoldingsOf& holdings_of) {
  AllMarkets::ForEach([&](auto tag) {
    using Own = typename MarketOf<decltype(tag)>::Revaluation;
    if constexpr (requires { &Own::StartTogether; }) {
      std::vector<Own*> own;
      own.reserve(all.size());
      for (PortfolioRevaluation* one : all) own.push_back(&std::get<tag>(one->revaluations_));
      Own::StartTogether(own, holdings_of);
    }
  });
}

size_t PortfolioRevaluation::PutTrades(std::span<const AccountHoldings> accounts,
                                       Workspace& workspace, RevaluationReport& report) {
  report.facts.resize(accounts.size());
  size_t work = 0;
  AllMarkets::ForEach([&](auto tag) {
    work += std::get<tag>(revaluations_).PutTrades(accounts, workspace, report);
  });
  return work;
}

void PortfolioRevaluation::PutBalances(const Amounts& balances, RevaluationReport& report) {
  for (const auto& [asset, balance] : balances)
    report.faults.Add("collateral", PutBalance(asset, balance));
}

absl::Status PortfolioRevaluation::PutBalance(const std::string& asset, Decimal balance) {
  PLIMSOLL_ASSIGN(const PricedDeal priced, PricedDeal::OfAsset(*market_, asset));
  PLIMSOLL_ASSIGN(const Item item, priced.At(balance, {}, asset));
  absl::Status status;
  AllMarkets::ForEach([&](auto tag) {
    if constexpr (HasAssets<MarketOf<decltype(tag)>>) {
      if (const auto* own = std::get_if<tag>(&item))
        status = std::get<tag>(revaluations_).PutBalance(*own);
    }
  });
  return At(asset, status);
}

void PortfolioRevaluation::PutOrders(std::span<const AccountHoldings> accounts,
                                     Workspace& workspace, RevaluationReport& report) {
  AllMarkets::ForEach(
      [&](auto tag) { std::get<tag>(revaluations_).PutOrders(accounts, workspace, report); });
}

void PortfolioRevaluation::Clear() {
  AllMarkets::ForEach([&](auto tag) { std::get<tag>(revaluations_).Clear(); });
}

void PortfolioRevaluation::SwapWith(Portfolio& portfolio) {
  AllMarkets::ForEach([&](auto tag) {
    std::get<tag>(revaluations_).SwapWith(std::get<tag>(portfolio.exposures()));
  });
}

}  // namespace plimsoll
