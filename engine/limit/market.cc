#include "plimsoll/engine/limit/market.h"

#include <algorithm>

#include "plimsoll/engine/limit/scenario_sums.h"
#include "plimsoll/engine/limit/standard_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kMostReadyBytes = size_t{1} << 30U;

void WarnOfExpired(const ScenarioGrid& grid, std::vector<std::string>& warnings) {
  const auto is_left_over = [](const Contract& one) { return one.expired && !one.settled; };
  const auto first = std::ranges::find_if(grid.contracts(), is_left_over);
  if (first == grid.contracts().end()) return;
  warnings.push_back(fmt::format("{} of the listed instruments, such as {}, have expired",
                                 std::ranges::count_if(grid.contracts(), is_left_over),
                                 first->name));
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Market>> Market::Build(MarketDefinition definition,
                                                            std::span<const NamedScenario> extra,
                                                            std::optional<Date> cleared_on) {
  const MarketData& data = definition.data;
  auto grid = ScenarioGrid::Build(data.listed, data.as_of,
                                  !data.RecordsSettlement() && cleared_on == data.as_of);
  absl::StatusOr<Scenarios> scenarios = BuildScenarios(definition, extra);
  Faults faults;
  faults.Add(scenarios.status());
  faults.Add(grid.status());
  PLIMSOLL_TRY(faults.ToStatus());
  WarnOfExpired(**grid, scenarios->warnings);
  std::ranges::copy(definition.notes, std::back_inserter(scenarios->warnings));

  const auto vectors = std::make_shared<Vectors>(definition.data, *std::move(scenarios));
  PLIMSOLL_ASSIGN(vectors->pricer, Pricer::Build(vectors->data, vectors->scenarios, vectors->pool,
                                                 definition.speed.cache_bytes));
  auto market = std::make_shared<Market>(std::move(definition), vectors, *std::move(grid));
  const WorkspaceLease workspace = market->LeaseWorkspace();
  for (const Deal& deal : StandardDeals(market->data(), market->definition_.speed.standard)) {
    if (vectors->pricer->ready_legs() * market->layout().length * sizeof(double) >
        kMostReadyBytes) {
      break;
    }
    // One that cannot be priced, say for want of a fixing, gets its error when it is asked for.
    vectors->pricer->MakeReady(deal, workspace->pricing).IgnoreError();
  }
  vectors->pricer->Sketch(vectors->rough_layout, vectors->rough_pool);
  return market;
}

absl::StatusOr<std::shared_ptr<const Market>> Market::WithBounds(MarketDefinition next) const {
  std::shared_ptr<const ScenarioGrid> grid = grid_;
  const ListedData& listed = next.data.listed;
  for (uint32_t group = 0; group < listed.futures.size(); ++group) {
    if (listed.futures[group] == data().listed.futures.at(group)) continue;
    PLIMSOLL_ASSIGN(grid, grid->WithGroup(listed, group));
  }
  return std::make_shared<Market>(std::move(next), vectors_, std::move(grid));
}

Market::Market(MarketDefinition definition, std::shared_ptr<Vectors> vectors,
               std::shared_ptr<const ScenarioGrid> grid)
    : vectors_(std::move(vectors)),
      grid_(std::move(grid)),
      ranges_(definition.data.commodities.begin(), definition.data.commodities.end()),
      definition_(std::move(definition)) {}

Market::Vectors::Vectors(MarketData from, Scenarios built)
    : data(std::move(from)),
      scenarios(std::move(built)),
      rough_layout(scenarios.layout),
      pool(scenarios.layout.length),
      rough_pool(ScenarioSums::RoughLength(rough_layout)),
      zeros(pool.Take<Ticks>()),
      rough_zeros(rough_pool.Take<Ticks>()) {
  std::fill_n(zeros.get(), pool.length(), 0);
  for (size_t i = 0; i < rough_layout.parts.size(); ++i) {
    const RoughLayout::Part& part = rough_layout.parts[i];
    if (part.is_rough())
      Roughen({zeros.get(), scenarios.layout.segments[i].count},
              reinterpret_cast<Rough*>(rough_zeros.get()) + part.begin);
  }
}

Market::WorkspaceLease Market::LeaseWorkspace() const {
  Vectors& vectors = *vectors_;
  if (Workspace* own = vectors.parked.own().exchange(nullptr)) return {own, {&vectors}};
  const std::scoped_lock lock(vectors.workspaces_mutex);
  if (!vectors.idle_workspaces.empty()) {
    WorkspaceLease lease(vectors.idle_workspaces.back(), {&vectors});
    vectors.idle_workspaces.pop_back();
    return lease;
  }
  for (size_t stripe = 0; stripe < kStripes; ++stripe) {
    if (Workspace* other = vectors.parked[stripe].exchange(nullptr)) return {other, {&vectors}};
  }
  size_t deepest = 1;
  for (const Segment& segment : layout().segments)
    deepest = std::max(deepest, segment.measure.rank());
  vectors.workspaces.push_back(std::make_unique<Workspace>(
      Workspace{PricingScratch(vectors.pool), std::vector<Ticks>(TailScratchSize(deepest)),
                TailSearch(rough_layout())}));
  vectors.idle_workspaces.reserve(vectors.workspaces.capacity());
  return {vectors.workspaces.back().get(), {&vectors}};
}

void Market::ReturnWorkspace::operator()(Workspace* workspace) const {
  Workspace* displaced = vectors->parked.own().exchange(workspace);
  if (displaced == nullptr) return;
  const std::scoped_lock lock(vectors->workspaces_mutex);
  vectors->idle_workspaces.push_back(displaced);
}

}  // namespace plimsoll
