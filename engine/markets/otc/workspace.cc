#include "plimsoll/engine/markets/otc/workspace.h"

#include <algorithm>

namespace plimsoll {
namespace {

constexpr size_t kRoomForName = 64;

}  // namespace

WorkspacePool::Lease WorkspacePool::Take() {
  if (Workspace* own = parked_.own().exchange(nullptr)) return {own, {this}};
  const std::scoped_lock lock(mutex_);
  if (!idle_.empty()) {
    Lease lease(idle_.back(), {this});
    idle_.pop_back();
    return lease;
  }
  for (size_t stripe = 0; stripe < kStripes; ++stripe) {
    if (Workspace* other = parked_[stripe].exchange(nullptr)) return {other, {this}};
  }
  size_t deepest = 1;
  for (const Segment& segment : layout_.segments)
    deepest = std::max(deepest, segment.measure.rank());
  all_.push_back(std::make_unique<Workspace>(Workspace{
      OrderFormula(pricer_.market(), layout_, pricer_.factors(), pricer_.moves(), vectors_),
      PricingScratch(vectors_), std::vector<Ticks>(TailScratchSize(deepest)),
      TailSearch(rough_layout_), BoundSearch(layout_, rough_layout_, pricer_.moves())}));
  // With room for any name, completing a deal allocates nothing.
  ForEachDealField([&deal = all_.back()->completed](std::string_view /*name*/, auto member) {
    if constexpr (requires { (deal.*member).reserve(0); }) (deal.*member).reserve(kRoomForName);
  });
  idle_.reserve(all_.capacity());
  return {all_.back().get(), {this}};
}

void WorkspacePool::GiveBack::operator()(Workspace* workspace) const {
  Workspace* displaced = pool->parked_.own().exchange(workspace);
  if (displaced == nullptr) return;
  const std::scoped_lock lock(pool->mutex_);
  pool->idle_.push_back(displaced);
}

}  // namespace plimsoll
