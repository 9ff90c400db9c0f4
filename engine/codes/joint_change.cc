#include "plimsoll/engine/codes/joint_change.h"

#include <algorithm>
#include <utility>

namespace plimsoll {
namespace {

// Catching up a code of this weight takes some hundreds of microseconds.
constexpr size_t kHeaviestLightCode = 256;

}  // namespace

void JointChange::Enlist(std::vector<PendingChange*> parts) {
  parts_ = std::move(parts);
  std::vector<std::pair<size_t, PendingChange*>> heavy;
  for (PendingChange* part : parts_) {
    const CodeLock lock(part->slot().mutex);
    if (const size_t weight = part->Weight(); weight > kHeaviestLightCode) {
      heavy.emplace_back(weight, part);
    } else {
      part->CatchUp(nullptr);
      Attach(*part, /*is_held=*/false);
    }
  }
  // The heaviest goes first, so that no code is held while a heavier one is caught up.
  std::ranges::sort(heavy, std::greater<>());
  for (const auto& [weight, part] : heavy) {
    CodeLock lock(part->slot().mutex);
    Attach(*part, /*is_held=*/true);
    part->CatchUp(&lock);
  }
  gate_->Close();
}

void JointChange::Attach(PendingChange& part, bool is_held) const {
  CodeSlot& slot = part.slot();
  slot.pending = &part;
  slot.gate = gate_;
  slot.is_held = is_held;
}

void JointChange::Finish() {
  gate_->Decide(ChangeGate::Outcome::kAbandoned);
  for (const PendingChange* part : std::exchange(parts_, {})) {
    CodeSlot& slot = part->slot();
    const std::scoped_lock lock(slot.mutex);
    if (slot.pending != nullptr) slot.SettlePending();
  }
}

}  // namespace plimsoll
