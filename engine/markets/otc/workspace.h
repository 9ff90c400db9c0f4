#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "plimsoll/engine/core/stripes.h"
#include "plimsoll/engine/markets/otc/bound_search.h"
#include "plimsoll/engine/markets/otc/pricer.h"
#include "plimsoll/engine/markets/otc/shortlist.h"

namespace plimsoll {

// All the scratch memory that one command needs, so that the command allocates nothing.
struct Workspace {
  OrderFormula formula;
  PricingScratch pricing;
  std::vector<Ticks> tail;
  TailSearch search;
  BoundSearch bound_search;
  // The least that each segment's measure could be, with the last order that was tried on top.
  std::array<Ticks, kMostSegments> floors{};
  // These count the checks that a shortlist or a watchlist could not answer, and those that a pass
  // over rough values or bounds could not answer either.
  uint64_t rough_passes = 0;
  uint64_t exact_passes = 0;
  Deal completed;  // A deal that names a convention is completed here.
};

// Lends workspaces to threads. It allocates one only when more threads hold one than ever before.
// Thread-safe. The arguments must outlive the pool, and the pool must outlive its leases.
class WorkspacePool {
 public:
  struct GiveBack {
    WorkspacePool* pool;
    void operator()(Workspace* workspace) const;
  };
  using Lease = std::unique_ptr<Workspace, GiveBack>;

  WorkspacePool(const Layout& layout, const RoughLayout& rough_layout, const Pricer& pricer,
                VectorPool& vectors)
      : layout_(layout), rough_layout_(rough_layout), pricer_(pricer), vectors_(vectors) {}

  Lease Take();

 private:
  const Layout& layout_;
  const RoughLayout& rough_layout_;
  const Pricer& pricer_;
  VectorPool& vectors_;
  std::mutex mutex_;  // Guards the two lists.
  std::vector<std::unique_ptr<Workspace>> all_;
  std::vector<Workspace*> idle_;
  // Each thread parks the workspace that it last used here, and takes it again without the mutex.
  Striped<std::atomic<Workspace*>> parked_;
};

}  // namespace plimsoll
