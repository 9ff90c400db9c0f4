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

// A new primary serves only after this, which also brings its map up to date. The map takes one
// primary for each epoch, even if two copies of the log should each show another winner.
absl::Status Replica::Announce() {
  Leader* leader = leader_;
  // By its first beat's confirmation, it has also read whatever might contradict its claim.
  const bool won = leader != nullptr && leader->has_lease();
  if (won ? announced_.load() : registered_) return absl::OkStatus();
  const uint64_t epoch = won ? between_records().epoch : 0;
  PLIMSOLL_TRY(directory().Add(map_event::Server{shard(), joined_.place.server, place_, epoch},
                               kPatienceOfChore));
  registered_ = true;
  if (!won) return absl::OkStatus();
  const ShardMap::Shard own = directory().ShardNamed(shard());
  if (own.epoch != epoch || own.primary != place_) {
    End(own.epoch == epoch ? Astray() : TakenOver());
    return absl::OkStatus();
  }
  leader->Vouch();
  KeepChangesIn(this, *book_);
  announced_ = true;
  return absl::OkStatus();
}

absl::Status Replica::KeepPlace(bool is_astray) {
  FolderPlace place = joined_.place;
  place.is_astray = is_astray;
  place.times_astray += is_astray ? 1 : 0;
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
  // While NATS recovers, it often answers just before the stream moves again.
  if (now && cut_off_ && now->reason == CutOffReason::kSilent) return;
  const std::optional<CutOff> before = std::exchange(cut_off_, now);
  if (now && (!before || before->reason != now->reason)) {
    setting_.store.warn(
        fmt::format("cut off from shard {} ({}): {}", shard(), NameOf(now->reason), now->detail));
  } else if (before && !now) {
    setting_.tell(fmt::format("in touch with shard {} again", shard()));
  }
}

}  // namespace plimsoll
