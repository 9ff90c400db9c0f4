#include "plimsoll/server/cluster/cut_off_reporter.h"

namespace plimsoll {
namespace {

// A stream is often silent for a moment while NATS recovers. One that is full refuses only once,
// since its leader then steps down and no other stands.
bool IsLessSpecific(CutOffReason now, CutOffReason before) {
  return now == CutOffReason::kSilent ||
         (now == CutOffReason::kNoQuorum && before == CutOffReason::kFull);
}

}  // namespace

void CutOffReporter::Update(const std::optional<CutOff>& now) {
  const std::scoped_lock lock(mutex_);
  if (now && cut_off_ && IsLessSpecific(now->reason, cut_off_->reason)) return;
  const std::optional<CutOff> before = std::exchange(cut_off_, now);
  if (now && (!before || before->reason != now->reason)) {
    warn_(fmt::format("cut off from shard {} ({}): {}", shard_, NameOf(now->reason), now->detail));
  } else if (before && !now) {
    inform_(fmt::format("in touch with shard {} again", shard_));
  }
}

CutOff CutOffReporter::reason() const {
  const std::scoped_lock lock(mutex_);
  return cut_off_.value_or(CutOff());
}

}  // namespace plimsoll
