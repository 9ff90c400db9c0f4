#include "plimsoll/server/cluster/cut_off_reporter.h"

namespace plimsoll {
namespace {

// Tells whether a new diagnosis should not replace the earlier one. A stream is often silent for a
// moment while NATS recovers. A full stream says so only once, since its leader then steps down and
// it seems to have no quorum.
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
