#include "plimsoll/engine/inquiry/trade_flows.h"

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

absl::StatusOr<TradeFlows> FlowsOfTrade(const Market& market, const CurvesAndRates& today,
                                        const Deal& given) {
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  PLIMSOLL_ASSIGN(const CompleteDeal complete, Complete(market, given, *workspace));
  const Deal& deal = *complete.deal;
  ResolvedTerms resolved;
  PLIMSOLL_ASSIGN(const PricedDeal priced,
                  PricedDeal::OfNew(market, {}, complete, HeldAs::kTrade, *workspace, resolved));
  PLIMSOLL_ASSIGN(const Item item,
                  priced.At(resolved.notional, resolved.level, FormOf(deal).size.name));
  TradeFlows flows{WithTerms(deal, resolved), ToMoney(NpvOf(item)),
                   priced.BookingWarning(market.data(), deal, resolved)};
  if (OtcFormOf(deal) == nullptr) return flows;
  PLIMSOLL_ASSIGN(flows.legs,
                  TabulateFlows(market.data(), today, deal, resolved, flows.value.ToDouble()));
  return flows;
}

}  // namespace

absl::StatusOr<std::vector<TradeFlows>> ListFlows(const Market& market,
                                                  const std::vector<Row<Trade>>& trades) {
  const CurvesAndRates today =
      TodaysCurvesAndRates(market.data(), market.scenarios().TodaysLevels());
  std::vector<TradeFlows> all;
  Faults faults;
  for (size_t row = 0; row < trades.size(); ++row) {
    absl::StatusOr<TradeFlows> flows = FlowsOfTrade(market, today, trades[row].command.deal);
    faults.Add(At(LabelOfRow(trades[row].origin, "trades", row), flows.status()));
    if (flows.ok()) all.push_back(*std::move(flows));
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return all;
}

}  // namespace plimsoll
