#include "plimsoll/engine/limit/market.h"

#include <algorithm>

#include "plimsoll/engine/limit/standard_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kMostReadyBytes = size_t{1} << 30U;

}  // namespace

absl::StatusOr<std::shared_ptr<const Market>> Market::Build(MarketDefinition definition,
                                                            std::span<const NamedScenario> extra) {
  PLIMSOLL_ASSIGN(Scenarios scenarios, BuildScenarios(definition, extra));
  auto market = std::make_shared<Market>(std::move(definition), std::move(scenarios));
  const SpeedSettings& speed = market->definition_.speed;
  PLIMSOLL_ASSIGN(market->pricer_, Pricer::Build(market->data(), market->scenarios_, market->pool_,
                                                 speed.cache_bytes));
  const WorkspaceLease workspace = market->LeaseWorkspace();
  for (const Deal& deal : StandardDeals(market->data(), speed.standard)) {
    if (market->pricer_->ready_legs() * market->layout().length * sizeof(double) >
        kMostReadyBytes) {
      break;
    }
    // One that cannot be priced, say for want of a fixing, gets its error when it is asked for.
    market->pricer_->MakeReady(deal, workspace->pricing).IgnoreError();
  }
  return market;
}

Market::Market(MarketDefinition definition, Scenarios scenarios)
    : definition_(std::move(definition)),
      scenarios_(std::move(scenarios)),
      pool_(scenarios_.layout.length),
      zeros_(NewVector()) {
  std::fill_n(zeros_.get(), pool_.length(), 0);
}

Market::WorkspaceLease Market::LeaseWorkspace() const {
  if (const std::scoped_lock lock(workspaces_mutex_); !idle_workspaces_.empty()) {
    WorkspaceLease lease(idle_workspaces_.back().release(), {this});
    idle_workspaces_.pop_back();
    return lease;
  }
  size_t deepest = 1;
  for (const Segment& segment : layout().segments) {
    deepest = std::max(deepest, segment.measure.rank());
  }
  return {new Workspace{PricingScratch(pool_), std::vector<Ticks>(TailScratchSize(deepest))},
          {this}};
}

void Market::ReturnWorkspace::operator()(Workspace* workspace) const {
  const std::scoped_lock lock(market->workspaces_mutex_);
  market->idle_workspaces_.emplace_back(workspace);
}

}  // namespace plimsoll
