#include "plimsoll/server/cluster/stream_keeper.h"

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/server/cluster/files.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPatienceOfSnapshot{2};
constexpr Stream::Patience kOneAttempt{};
constexpr std::chrono::seconds kPauseOfUpkeep{2};
constexpr uint64_t kBytesOfMessage = 100;  // besides its record's

}  // namespace

absl::Status StreamKeeper::Step(Leader& leader, const std::stop_token& stop) {
  const map_event::Snapshot before = Latest();
  const Cursor now = leader.between_records();
  // Made well ahead, so that it has a leader by the time that orders depend on it.
  PrepareAfter(GenerationOf(now.position)).IgnoreError();
  if (now.position <= before.cursor.position) return DeleteOldGenerations();

  const std::optional<uint64_t> whole_from = FindGap(before, now);
  // If the log is a generation ahead, an earlier step went on to it and then failed.
  const bool has_advanced = GenerationOf(now.position) > GenerationOf(before.cursor.position);
  if (!whole_from && !has_advanced && !IsDue(before, now)) return DeleteOldGenerations();
  if (whole_from) options_.warn("the shard's streams have a gap, so a new snapshot is published");
  if (!has_advanced) {
    // A gap cannot wait for a new generation, which needs every NATS server.
    const absl::Status advanced = Advance(leader);
    if (!whole_from) PLIMSOLL_TRY(At("the shard's stream cannot be cut, and so grows", advanced));
  }
  PLIMSOLL_TRY(At("no snapshot was published",
                  Publish({.shard = shard_,
                           .book = before.book,
                           .cursor = leader.between_records(),
                           .kept_from = whole_from.value_or(before.cursor.position + 1)},
                          stop)));
  return DeleteOldGenerations();
}

map_event::Snapshot StreamKeeper::Latest() const {
  return directory_.ShardNamed(shard_).snapshot.value_or(map_event::Snapshot());
}

absl::Status StreamKeeper::PrepareAfter(uint64_t generation) {
  if (prepared_ > generation) return absl::OkStatus();
  if (SteadyClock::now() < next_preparation_) return unprepared_;
  unprepared_ = [&] {
    PLIMSOLL_ASSIGN(const Stream::Extent current, log_.Inspect(generation, kOneAttempt));
    PLIMSOLL_TRY(log_.Make(generation + 1, current.replicas, kOneAttempt));
    return files_.Make(generation + 1, current.replicas, kOneAttempt);
  }();
  if (unprepared_.ok()) {
    prepared_ = generation + 1;
  } else {
    next_preparation_ = SteadyClock::now() + kPauseOfUpkeep;
  }
  return unprepared_;
}

std::optional<uint64_t> StreamKeeper::FindGap(const map_event::Snapshot& snapshot,
                                              const Cursor& now) {
  if (SteadyClock::now() < next_search_) return std::nullopt;
  next_search_ = SteadyClock::now() + kPauseOfUpkeep;
  // Empty if it is whole from there, or if NATS cannot say.
  const auto whole_from = [](Stream& stream, uint64_t needed) -> std::optional<uint64_t> {
    const uint64_t generation = GenerationOf(needed);
    const absl::StatusOr<Stream::Extent> held = stream.Inspect(generation, kOneAttempt);
    if (absl::IsNotFound(held.status())) return StartOfGeneration(generation + 1) + 1;
    return held.ok() && held->first > needed ? std::optional(held->first) : std::nullopt;
  };
  const uint64_t needed = snapshot.cursor.position + 1;
  std::optional<uint64_t> gap;
  if (whole_from(files_, snapshot.file.first)) gap = needed;
  for (uint64_t generation = GenerationOf(needed); generation <= GenerationOf(now.position);
       ++generation) {
    if (const auto first = whole_from(log_, std::max(needed, StartOfGeneration(generation) + 1)))
      gap = std::min(*first, now.position + 1);
  }
  return gap;
}

bool StreamKeeper::IsDue(const map_event::Snapshot& before, const Cursor& now) const {
  const uint64_t grown = store_.writer().bytes() - journal_at_snapshot_ +
                         (kBytesOfMessage * (now.position - before.cursor.position));
  return grown > std::max<uint64_t>(options_.snapshot_after_bytes, snapshot_bytes_ / 2);
}

absl::Status StreamKeeper::Advance(Leader& leader) {
  const uint64_t generation = GenerationOf(leader.between_records().position);
  PLIMSOLL_TRY(PrepareAfter(generation));
  const absl::Status ready = log_.Inspect(generation + 1, kOneAttempt).status();
  if (absl::IsNotFound(ready)) prepared_ = generation;  // someone has deleted it
  PLIMSOLL_TRY(ready);
  return leader.GoToNextGeneration();
}

absl::Status StreamKeeper::Publish(map_event::Snapshot next, const std::stop_token& stop) {
  const uint64_t journal = store_.writer().bytes();
  const uint64_t generation = GenerationOf(next.cursor.position);
  PLIMSOLL_ASSIGN(const Stream::Extent log, log_.Inspect(generation, kOneAttempt));
  PLIMSOLL_TRY(files_.Make(generation, log.replicas, kOneAttempt));
  absl::Status made;
  RunInBackground([&] {
    made = [&] {
      DatabaseView view = store_.View();
      PLIMSOLL_ASSIGN(const Replayed replayed, Replay(view, stop));
      const std::string bytes = EncodeState(replayed.state);
      snapshot_bytes_ = bytes.size();
      next.sequence = replayed.sequence;
      PLIMSOLL_ASSIGN(next.file, PutFile(files_, generation, bytes, kPatienceOfSnapshot));
      return absl::OkStatus();
    }();
  });
  PLIMSOLL_TRY(made);
  PLIMSOLL_TRY(directory_.Add(next, kPatienceOfSnapshot));
  journal_at_snapshot_ = journal;
  return absl::OkStatus();
}

// It goes by the map alone, and a name is never used twice, so even a deposed primary's request
// that arrives late deletes nothing that is needed.
absl::Status StreamKeeper::DeleteOldGenerations() {
  const auto delete_before = [](uint64_t generation, Stream& stream, uint64_t& done) {
    if (generation <= done) return absl::OkStatus();
    PLIMSOLL_TRY(At("an old stream was not deleted", stream.DeleteBefore(generation, kOneAttempt)));
    done = generation;
    return absl::OkStatus();
  };
  const uint64_t kept = GenerationOf(Latest().kept_from);
  PLIMSOLL_TRY(delete_before(kept, log_, log_deleted_before_));
  // A code that is leaving has its parcel among the files, in whichever generation it was sent.
  if (!AccountsOf(book_).moves()->leaving.empty()) return absl::OkStatus();
  return delete_before(kept, files_, files_deleted_before_);
}

}  // namespace plimsoll
