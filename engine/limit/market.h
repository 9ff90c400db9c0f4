#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "plimsoll/engine/pricing/pricer.h"
#include "plimsoll/engine/scenario/scenarios.h"

namespace plimsoll {

// All the room that one command needs.
struct Workspace {
  PricingScratch pricing;
  std::vector<Ticks> tail;
};

// A snapshot of the market: its scenarios, and the vectors that are ready in them. What it answers
// never changes, and any thread may use it.
class Market {
 public:
  struct ReturnWorkspace {
    const Market* market;
    void operator()(Workspace* workspace) const;
  };
  using WorkspaceLease = std::unique_ptr<Workspace, ReturnWorkspace>;

  static absl::StatusOr<std::shared_ptr<const Market>> Build(
      MarketDefinition definition, std::span<const NamedScenario> extra = {});
  Market(MarketDefinition definition, Scenarios scenarios);

  const MarketDefinition& definition() const { return definition_; }
  uint64_t version() const { return definition_.version; }
  const MarketData& data() const { return definition_.data; }
  const Scenarios& scenarios() const { return scenarios_; }
  const Layout& layout() const { return scenarios_.layout; }
  const Pricer& pricer() const { return *pricer_; }
  const Ticks* zeros() const { return zeros_.get(); }

  // Neither may outlive the market. A workspace is allocated only when more threads than ever
  // before hold one.
  VectorPool::Vector<Ticks> NewVector() const { return pool_.Take<Ticks>(); }
  WorkspaceLease LeaseWorkspace() const;

 private:
  const MarketDefinition definition_;
  const Scenarios scenarios_;
  mutable VectorPool pool_;
  VectorPool::Vector<Ticks> zeros_;
  std::unique_ptr<Pricer> pricer_;
  mutable std::mutex workspaces_mutex_;
  mutable std::vector<std::unique_ptr<Workspace>> idle_workspaces_;
};

}  // namespace plimsoll
