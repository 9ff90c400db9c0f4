#include "plimsoll/engine/markets/market.h"

#include <algorithm>

namespace plimsoll {
namespace {

absl::StatusOr<std::shared_ptr<const Market>> Assemble(
    MarketDefinition definition, absl::StatusOr<Scenarios> scenarios,
    absl::StatusOr<std::shared_ptr<const ScenarioGrid>> grid) {
  Faults faults;
  faults.Add(scenarios.status());
  faults.Add(grid.status());
  PLIMSOLL_TRY(faults.ToStatus());
  WarnOfExpired(**grid, scenarios->warnings);
  std::ranges::copy(definition.notes, std::back_inserter(scenarios->warnings));
  PLIMSOLL_ASSIGN(auto otc, OtcMarket::Build(definition, *std::move(scenarios)));
  return std::make_shared<Market>(std::move(definition), std::move(otc), *std::move(grid));
}

}  // namespace

void MovedBound::ApplyTo(MarketDefinition& definition) const {
  if (const auto* limit = std::get_if<WidenedLimit>(&move)) {
    definition.data.listed.futures.at(place).widenings.push_back(*limit);
  } else {
    definition.data.commodities.at(place).shifts.push_back(std::get<AppliedShift>(move));
  }
  ++definition.version;
}

absl::StatusOr<std::shared_ptr<const Market>> Market::Build(MarketDefinition definition,
                                                            std::span<const NamedScenario> extra,
                                                            std::optional<Date> cleared_on) {
  const MarketData& data = definition.data;
  auto grid = ScenarioGrid::Build(data.listed, data.as_of,
                                  !data.RecordsSettlement() && cleared_on == data.as_of);
  absl::StatusOr<Scenarios> scenarios = BuildScenarios(definition, extra);
  return Assemble(std::move(definition), std::move(scenarios), std::move(grid));
}

absl::StatusOr<std::shared_ptr<const Market>> Market::WithValues(MarketDefinition next) const {
  auto grid = listed_.GridOn(next.data);
  absl::StatusOr<Scenarios> moved = BuildScenarios(next, {}, scenarios().simulated);
  return Assemble(std::move(next), std::move(moved), std::move(grid));
}

absl::StatusOr<std::shared_ptr<const Market>> Market::WithPrices(MarketDefinition next) const {
  PLIMSOLL_ASSIGN(auto grid, listed_.GridOn(next.data));
  return std::make_shared<Market>(std::move(next), otc_, std::move(grid));
}

Market::Market(MarketDefinition definition, std::shared_ptr<const OtcMarket> otc,
               std::shared_ptr<const ScenarioGrid> grid)
    : otc_(std::move(otc)),
      definition_(std::move(definition)),
      listed_(definition_.data, std::move(grid)),
      commodity_(definition_.data) {}

}  // namespace plimsoll
