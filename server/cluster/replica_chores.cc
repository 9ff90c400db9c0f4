// What a replica does on the side: telling the map of itself, and saying why it is cut off.

#include "plimsoll/server/cluster/replica.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPatienceOfChore{2};
constexpr std::chrono::seconds kPlacePause{1};

}  // namespace

absl::Status Replica::DoChores() {
  End(directory().fault());
  if (directory().With([&](const ShardMap& map) { return map.WasRetired(shard()); }))
    End(absl::FailedPreconditionError(fmt::format("shard {} has been retired", shard())));
  // After a long absence the log no longer has the claim that deposed it.
  if (leader_ != nullptr && directory().ShardNamed(shard()).epoch > between_records().epoch)
    End(TakenOver());
  if (!outcome().ok()) return absl::OkStatus();
  PLIMSOLL_TRY(Announce());
  if (SteadyClock::now() >= next_place_) {
    next_place_ = SteadyClock::now() + kPlacePause;
    End(KeepPlace());
  }
  return leads() ? moves_.Step() : absl::OkStatus();
}

// A new primary serves only after this, which also brings its map up to date.
absl::Status Replica::Announce() {
  const bool won = leader_ != nullptr;
  if (won ? announced_.load() : registered_) return absl::OkStatus();
  PLIMSOLL_TRY(directory().Add(
      map_event::Server{shard(), joined_.place.server, place_, won ? between_records().epoch : 0},
      kPatienceOfChore));
  registered_ = true;
  if (!won) return absl::OkStatus();
  KeepChangesIn(this, *book_);
  announced_ = true;
  return absl::OkStatus();
}

absl::Status Replica::KeepPlace() {
  FolderPlace place = joined_.place;
  place.cursor = between_records();
  // A record that could not be kept must be read again.
  if (place.cursor.sequence > store_->writer().written()) return absl::OkStatus();
  return store_->KeepPlace(EncodeMessage(place));
}

CutOff Replica::cut_off() const {
  if (const Leader* leader = leader_; leader != nullptr && !announced_ && leader->has_lease())
    return {CutOffReason::kNoMap, "it has won the lease, and waits for the stream of the map"};
  const std::scoped_lock lock(outcome_mutex_);
  return cut_off_.value_or(CutOff());
}

void Replica::ExplainCutOff() {
  std::optional<CutOff> now;
  if (role() == ServerRole::kCutOff) {
    now = cut_off();
    if (now->reason != CutOffReason::kNoMap || announced_)
      now = Diagnose(joined_, between_records());
  }
  const std::scoped_lock lock(outcome_mutex_);
  const std::optional<CutOff> before = std::exchange(cut_off_, now);
  if (now && (!before || before->reason != now->reason)) {
    setting_.store.warn(
        fmt::format("cut off from shard {} ({}): {}", shard(), NameOf(now->reason), now->detail));
  } else if (before && !now) {
    setting_.tell(fmt::format("in touch with shard {} again", shard()));
  }
}

}  // namespace plimsoll
