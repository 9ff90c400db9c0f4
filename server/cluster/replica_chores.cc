// What a replica does on the side: telling the map of itself, and keeping the streams bounded.

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/cluster/replica.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPatienceOfChore{2};
constexpr std::chrono::seconds kPlacePause{1};
constexpr uint64_t kBytesOfMessage = 100;  // besides its record's

}  // namespace

absl::Status Replica::DoChores() {
  End(directory().fault());
  if (directory().With([&](const ShardMap& map) { return map.WasRetired(shard()); }))
    End(absl::FailedPreconditionError(fmt::format("shard {} has been retired", shard())));
  // After a long absence the log no longer has the claim that deposed it.
  const uint64_t epoch = directory().With([&](const ShardMap& map) {
    const ShardMap::Shard* own = map.Find(shard());
    return own != nullptr ? own->epoch : 0;
  });
  if (leader_ != nullptr && epoch > between_records().epoch) End(TakenOver());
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

// The log is cut at the snapshot before this one, so a standby that lags a little loses nothing.
absl::Status Replica::SnapshotIfDue(const std::stop_token& stop) {
  const auto latest = [&] {
    return directory().With([&](const ShardMap& map) {
      const ShardMap::Shard* own = map.Find(shard());
      return own != nullptr ? own->snapshot.value_or(map_event::Snapshot()) : map_event::Snapshot();
    });
  };
  if (!leads()) return absl::OkStatus();
  const map_event::Snapshot before = latest();
  const Cursor cursor = between_records();
  if (cursor.position <= before.cursor.position) return absl::OkStatus();
  const uint64_t journal = store_->writer().bytes();
  const uint64_t grown =
      journal - bytes_at_snapshot_ + (kBytesOfMessage * (cursor.position - before.cursor.position));
  if (grown <= std::max<uint64_t>(setting_.store.snapshot_after_bytes, snapshot_bytes_ / 2))
    return absl::OkStatus();

  map_event::Snapshot next{shard(), before.book, {}, 0, cursor, before.cursor.position + 1};
  absl::Status made;
  RunInBackground([&] {
    made = [&] {
      DatabaseView view = store_->View();
      PLIMSOLL_ASSIGN(const Replayed replayed, Replay(view, stop));
      const std::string bytes = EncodeState(replayed.state);
      snapshot_bytes_ = bytes.size();
      next.sequence = replayed.sequence;
      PLIMSOLL_ASSIGN(next.file, PutFile(*joined_.files, bytes, kPatienceOfChore));
      return absl::OkStatus();
    }();
  });
  PLIMSOLL_TRY(At("no snapshot was published", made));
  PLIMSOLL_TRY(directory().Add(next, kPatienceOfChore));
  bytes_at_snapshot_ = journal;
  if (latest().file.file != next.file.file) return absl::OkStatus();

  uint64_t first_file = before.file.first;
  directory().With([&](const ShardMap& map) {
    for (const map_event::Offer& offer : map.offers()) {
      if (offer.from == shard()) first_file = std::min(first_file, offer.parcel.first);
    }
  });
  PLIMSOLL_TRY(joined_.log->PurgeBefore(next.kept_from, kPatienceOfChore));
  // A parcel may have been stored, and not yet offered.
  if (!AccountsOf(*book_).moves()->leaving.empty() || !leads()) return absl::OkStatus();
  return joined_.files->PurgeBefore(first_file, kPatienceOfChore);
}

}  // namespace plimsoll
