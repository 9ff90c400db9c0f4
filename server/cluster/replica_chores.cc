// What a replica does on the side: telling the map of itself, and saying why it is cut off.

#include "plimsoll/server/cluster/replica.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kAnnounceTimeout{2};
constexpr std::chrono::seconds kPlacePause{1};

// A stream is often silent for a moment while NATS recovers. One that is full refuses only once,
// since its leader then steps down and no other stands.
bool IsLessSpecific(CutOffReason now, CutOffReason before) {
  return now == CutOffReason::kSilent ||
         (now == CutOffReason::kNoQuorum && before == CutOffReason::kFull);
}

}  // namespace

absl::Status Replica::Maintain() {
  End(directory().fault());
  if (directory().With([&](const ShardMap& map) { return map.WasRetired(shard()); }))
    End(absl::FailedPreconditionError(fmt::format("shard {} has been retired", shard())));
  // After a long absence the log no longer has the claim that deposed it.
  if (primary_ != nullptr && directory().ShardNamed(shard()).epoch > between_records().epoch)
    End(TakenOver());
  if (!outcome().ok()) return absl::OkStatus();
  PLIMSOLL_TRY(Announce());
  if (SteadyClock::now() >= next_place_) {
    next_place_ = SteadyClock::now() + kPlacePause;
    End(KeepPlace());
  }
  return leads() ? mover_.Step() : absl::OkStatus();
}

// A new primary serves only after this, which also brings its map up to date. The map takes one
// primary for each epoch, even if two copies of the log should each show another winner.
absl::Status Replica::Announce() {
  if (is_accepted_) return absl::OkStatus();
  Primary* primary = primary_;
  // Once all that it has sent is confirmed, it has also read whatever might contradict its claim.
  const bool won = primary != nullptr && primary->has_lease() &&
                   primary->between_records().sequence == primary->written();
  if (!won && registered_) return absl::OkStatus();
  const uint64_t epoch = won ? between_records().epoch : 0;
  PLIMSOLL_TRY(directory().Add(map_event::Server{shard(), joined_.place.server, address_, epoch},
                               kAnnounceTimeout));
  registered_ = true;
  if (!won) return absl::OkStatus();
  const ShardMap::Shard own = directory().ShardNamed(shard());
  if (own.epoch != epoch || own.primary != address_) {
    End(own.epoch == epoch ? Diverged() : TakenOver());
    return absl::OkStatus();
  }
  served_epoch_ = epoch;
  next_place_ = {};
  primary->NoteAccepted();
  KeepChangesIn(this, *book_);
  is_accepted_ = true;
  return absl::OkStatus();
}

absl::Status Replica::KeepPlace(bool is_ending) {
  FolderPlace place = joined_.place;
  place.has_diverged = outcome() == Diverged();
  if (served_epoch_ > 0) {
    place.served_epoch = served_epoch_;
    // After a kill, any record in the journal may have been answered.
    place.answered_through =
        is_ending ? primary_.load()->settled() : std::numeric_limits<uint64_t>::max();
  }
  place.shards.clear();
  directory().With([&](const ShardMap& map) {
    for (const ShardMap::Shard& one : map.shards()) place.shards.push_back(one.name);
  });
  place.map_position = directory().position();
  place.cursor = between_records();
  // A record that could not be kept must be read again.
  if (place.cursor.sequence > store_->writer().written()) return absl::OkStatus();
  return store_->KeepPlace(EncodeMessage(place));
}

bool Replica::waits_for_map() const {
  const Primary* primary = primary_;
  return primary != nullptr && !is_accepted_ && primary->has_lease();
}

CutOff Replica::cut_off() const {
  if (waits_for_map())
    return {CutOffReason::kNoMap, "it has won the lease, and waits for the stream of the map"};
  const std::scoped_lock lock(outcome_mutex_);
  return cut_off_.value_or(CutOff());
}

void Replica::ExplainCutOff() {
  std::optional<CutOff> now;
  if (role() == ServerRole::kCutOff)
    now = waits_for_map() ? cut_off() : Diagnose(joined_, between_records());
  const std::scoped_lock lock(outcome_mutex_);
  if (now && cut_off_ && IsLessSpecific(now->reason, cut_off_->reason)) return;
  const std::optional<CutOff> before = std::exchange(cut_off_, now);
  if (now && (!before || before->reason != now->reason)) {
    setting_.store.warn(
        fmt::format("cut off from shard {} ({}): {}", shard(), NameOf(now->reason), now->detail));
  } else if (before && !now) {
    setting_.inform(fmt::format("in touch with shard {} again", shard()));
  }
}

}  // namespace plimsoll
