#include "plimsoll/server/cluster/stream_keeper.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/server/cluster/files.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kSnapshotWriteTimeout{2};
constexpr std::chrono::seconds kMissingStreamTimeout{8};
constexpr Stream::Timeout kOneAttempt{};
constexpr std::chrono::seconds kPauseOfSearch{2};
constexpr uint64_t kBytesOfMessage = 100;  // This allows for each message's overhead.

}  // namespace

absl::Status StreamKeeper::Step(Primary& primary, const std::stop_token& stop) {
  const map_event::Snapshot before = Latest();
  const Cursor now = primary.between_records();
  if (now.position <= before.cursor.position) return absl::OkStatus();
  const uint64_t next = GenerationOf(now.position) + 1;
  const std::optional<uint64_t> whole_from = FindGap(before, now);
  // If the log is a generation ahead, an earlier step went on to it and then failed.
  const bool has_advanced = GenerationOf(now.position) > GenerationOf(before.cursor.position);
  if (!whole_from && !has_advanced && !IsDue(before, now)) {
    // Preparing now frees NATS's disk early. A failure matters only once a snapshot is due.
    Prepare(next, primary).IgnoreError();
    return absl::OkStatus();
  }
  if (whole_from) options_.warn("the shard's streams have a gap, so a new snapshot is published");
  if (!has_advanced) {
    const absl::Status advanced = Advance(next, primary);
    // If there is a gap, the snapshot is published even though the log could not advance.
    if (!whole_from) PLIMSOLL_TRY(At("the shard's stream cannot be cut, and so grows", advanced));
  }
  return At("no snapshot was published",
            Publish({.shard = shard_,
                     .book = before.book,
                     .cursor = primary.between_records(),
                     .kept_from = whole_from.value_or(before.cursor.position + 1)},
                    stop));
}

map_event::Snapshot StreamKeeper::Latest() const {
  return directory_.SnapshotOf(shard_).value_or(map_event::Snapshot());
}

// Streams are made once and never deleted. After a kill, a NATS server can forget those that were
// made or deleted shortly before.
absl::Status StreamKeeper::MakeRing() {
  PLIMSOLL_ASSIGN(const Stream::Extent first, log_.Inspect(0, kOneAttempt));
  for (uint64_t generation = 1; generation <= Stream::kRingSize; ++generation) {
    PLIMSOLL_TRY(log_.Make(generation, first.replicas, kOneAttempt));
    PLIMSOLL_TRY(files_.Make(generation, first.replicas, kOneAttempt));
  }
  return absl::OkStatus();
}

absl::StatusOr<Stream::Extent> StreamKeeper::InspectOrMake(Stream& stream, uint64_t generation) {
  absl::StatusOr<Stream::Extent> held = stream.Inspect(generation, kOneAttempt);
  // NATS may only be slow to find the stream, and making it again could then leave two of one name.
  if (absl::IsNotFound(held.status())) held = stream.Inspect(generation, kMissingStreamTimeout);
  if (!absl::IsNotFound(held.status())) return held;
  PLIMSOLL_TRY(MakeRing());
  return stream.Inspect(generation, kOneAttempt);
}

absl::Status StreamKeeper::CheckNotNeeded(uint64_t generation) const {
  if (GenerationOf(Latest().kept_from) <= generation)
    return absl::UnavailableError(
        fmt::format("standbys may still need the stream {}", log_.NameOf(generation)));
  const std::shared_ptr<const MoveLog> moves = BookView(book_).moves();
  return directory_.With([&](const ShardMap& map) {
    for (const auto& [code, transfer] : moves->leaving) {
      if (map.RefusalOf(transfer->id) != nullptr) continue;
      // Until the code is offered, the map does not say which generation holds its transfer.
      const auto offer = std::ranges::find(map.offers(), transfer->id, &map_event::Offer::id);
      if (offer == map.offers().end() || GenerationOf(offer->transfer.first) <= generation)
        return absl::UnavailableError(
            fmt::format("{} is waiting to move to shard {}", Quote(code.text()), transfer->to));
    }
    return absl::OkStatus();
  });
}

absl::Status StreamKeeper::Prepare(uint64_t generation, Primary& primary) {
  if (prepared_ >= generation) return absl::OkStatus();
  if (generation == 1) PLIMSOLL_TRY(MakeRing());
  if (generation >= Stream::kRingSize) PLIMSOLL_TRY(CheckNotNeeded(generation - Stream::kRingSize));
  for (const auto& [stream, marker] : {std::pair(&log_, EncodeMessage(LogEntry())),
                                       std::pair(&files_, EncodeMessage(FilePart()))}) {
    if (generation == Stream::kRingSize) PLIMSOLL_TRY(stream->EmptyGenerationZero());
    PLIMSOLL_ASSIGN(const Stream::Extent held, InspectOrMake(*stream, generation));
    if (held.first >= held.last) continue;  // The stream holds at most a marker.
    // The request to empty the stream names `held.last`, and NATS refuses it once any message has
    // come after that. If this server still has the lease now, no successor had written there when
    // it looked. So however late the request arrives, it cannot empty a successor's messages.
    PLIMSOLL_TRY(primary.ProveLease());
    if (GenerationOf(primary.between_records().position) >= generation) break;
    PLIMSOLL_TRY(stream->Empty(held.last, marker));
  }
  prepared_ = generation;
  return absl::OkStatus();
}

std::optional<uint64_t> StreamKeeper::FindGap(const map_event::Snapshot& snapshot,
                                              const Cursor& now) {
  if (SteadyClock::now() < next_search_) return std::nullopt;
  next_search_ = SteadyClock::now() + kPauseOfSearch;
  // This gives the first position that a generation still holds, or zero if NATS cannot say.
  const auto first_held = [](Stream& stream, uint64_t position) {
    return stream.Inspect(GenerationOf(position), kOneAttempt).value_or(Stream::Extent()).first;
  };
  const uint64_t needed = snapshot.cursor.position + 1;
  if (const uint64_t first = first_held(log_, needed); first > needed)
    return std::min(first, now.position + 1);
  if (first_held(files_, snapshot.file.first) > snapshot.file.first) return needed;
  return std::nullopt;
}

bool StreamKeeper::IsDue(const map_event::Snapshot& before, const Cursor& now) const {
  const uint64_t grown = store_.writer().bytes() - journal_at_snapshot_ +
                         (kBytesOfMessage * (now.position - before.cursor.position));
  return grown > std::max<uint64_t>(options_.snapshot_after_bytes, snapshot_bytes_ / 2);
}

absl::Status StreamKeeper::Advance(uint64_t generation, Primary& primary) {
  PLIMSOLL_TRY(Prepare(generation, primary));
  // This also shows that each stream has a leader, before anything depends on it.
  PLIMSOLL_TRY(InspectOrMake(files_, generation).status());
  PLIMSOLL_ASSIGN(const Stream::Extent held, InspectOrMake(log_, generation));
  return primary.GoToNextGeneration(held.last);
}

absl::Status StreamKeeper::Publish(map_event::Snapshot next, const std::stop_token& stop) {
  const uint64_t journal = store_.writer().bytes();
  const uint64_t generation = GenerationOf(next.cursor.position);

  absl::Status made;
  RunInBackground([&] {
    made = [&] {
      PLIMSOLL_ASSIGN(const Replayed replayed, store_.ReplayJournal(stop));
      const std::string bytes = EncodeState(replayed.state);
      snapshot_bytes_ = bytes.size();
      next.sequence = replayed.sequence;
      PLIMSOLL_ASSIGN(next.file, PutFile(files_, generation, bytes, kSnapshotWriteTimeout));
      return absl::OkStatus();
    }();
  });
  PLIMSOLL_TRY(made);
  PLIMSOLL_TRY(directory_.Add(next, kSnapshotWriteTimeout));
  journal_at_snapshot_ = journal;
  return absl::OkStatus();
}

}  // namespace plimsoll
