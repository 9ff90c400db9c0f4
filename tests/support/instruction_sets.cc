#include "plimsoll/tests/support/instruction_sets.h"

#include <hwy/targets.h>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/vector/risk_kernels.h"

namespace plimsoll {

void OnEachInstructionSet(const std::function<void()>& run) {
  struct Held {
    explicit Held(int64_t target) { hwy::SetSupportedTargetsForTest(target); }
    Held(const Held&) = delete;
    Held& operator=(const Held&) = delete;
    ~Held() { hwy::SetSupportedTargetsForTest(0); }
  };
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    const Held held(target);
    PLIMSOLL_CHECK(InstructionSet() == hwy::TargetName(target));
    run();
  }
}

}  // namespace plimsoll
