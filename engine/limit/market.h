#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "plimsoll/engine/core/stripes.h"
#include "plimsoll/engine/limit/shortlist.h"
#include "plimsoll/engine/markets/commodity/commodity_ranges.h"
#include "plimsoll/engine/markets/listed/scenario_grid.h"
#include "plimsoll/engine/markets/otc/pricer.h"
#include "plimsoll/engine/scenario/scenarios.h"

namespace plimsoll {

// All the room that one command needs.
struct Workspace {
  PricingScratch pricing;
  std::vector<Ticks> tail;
  TailSearch search;
  // With the last order that was tried, the least that each segment's measure could be.
  std::array<Ticks, kMostSegments> floors{};
  // How often a shortlist was not enough, and how often rough values were not either.
  uint64_t rough_passes = 0;
  uint64_t exact_passes = 0;
};

// A snapshot of the market: its scenarios, its grid and its ranges, and the vectors that are ready
// in them. What it answers never changes, and any thread may use it.
class Market {
  struct Vectors;

 public:
  struct ReturnWorkspace {
    Vectors* vectors;
    void operator()(Workspace* workspace) const;
  };
  using WorkspaceLease = std::unique_ptr<Workspace, ReturnWorkspace>;

  // `cleared_on` is the date of the book's last clearing. Only a market of stored format 1 or 2
  // needs it, since those did not record what a clearing had settled for good.
  static absl::StatusOr<std::shared_ptr<const Market>> Build(
      MarketDefinition definition, std::span<const NamedScenario> extra = {},
      std::optional<Date> cleared_on = std::nullopt);
  // The market of `next`, which may differ from this one's definition only in its version,
  // widenings and shifts. It shares this one's vectors, and so takes little time.
  absl::StatusOr<std::shared_ptr<const Market>> WithBounds(MarketDefinition next) const;
  bool SharesVectorsWith(const Market& other) const { return vectors_ == other.vectors_; }

  Market(MarketDefinition definition, std::shared_ptr<Vectors> vectors,
         std::shared_ptr<const ScenarioGrid> grid);

  const MarketDefinition& definition() const { return definition_; }
  uint64_t version() const { return definition_.version; }
  const MarketData& data() const { return definition_.data; }
  const Scenarios& scenarios() const { return vectors_->scenarios; }
  const Layout& layout() const { return vectors_->scenarios.layout; }
  const Pricer& pricer() const { return *vectors_->pricer; }
  const RoughLayout& rough_layout() const { return vectors_->rough_layout; }
  const Ticks* zeros() const { return vectors_->zeros.get(); }
  const Rough* rough_zeros() const {
    return reinterpret_cast<const Rough*>(vectors_->rough_zeros.get());
  }
  size_t bytes_of_code() const {
    return ((2 * vectors_->pool.length()) + vectors_->rough_pool.length()) * sizeof(Ticks);
  }
  const ScenarioGrid& grid() const { return *grid_; }
  std::span<const CommodityRanges> ranges() const { return ranges_; }  // by commodity

  // None may outlive the market. A workspace is allocated only when more threads than ever
  // before hold one.
  VectorPool::Vector<Ticks> NewVector() const { return vectors_->pool.Take<Ticks>(); }
  VectorPool::Vector<Ticks> NewRoughVector() const { return vectors_->rough_pool.Take<Ticks>(); }
  WorkspaceLease LeaseWorkspace() const;

 private:
  // The over-the-counter market, which is slow to build.
  struct Vectors {
    Vectors(MarketData from, Scenarios built);

    const MarketData data;
    const Scenarios scenarios;
    const RoughLayout rough_layout;
    VectorPool pool;
    VectorPool rough_pool;
    VectorPool::Vector<Ticks> zeros;
    VectorPool::Vector<Ticks> rough_zeros;
    std::unique_ptr<Pricer> pricer;
    std::mutex workspaces_mutex;
    std::vector<std::unique_ptr<Workspace>> workspaces;
    std::vector<Workspace*> idle_workspaces;
    Striped<std::atomic<Workspace*>> parked;  // the one that a thread gave back last
  };

  const std::shared_ptr<Vectors> vectors_;
  const std::shared_ptr<const ScenarioGrid> grid_;
  const std::vector<CommodityRanges> ranges_;
  const MarketDefinition definition_;
};

}  // namespace plimsoll
