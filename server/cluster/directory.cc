#include "plimsoll/server/cluster/directory.h"

#include <span>

#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kMapPause{50};
constexpr std::chrono::seconds kComparisonPause{2};
constexpr size_t kEventsAtOnce = 64;
constexpr size_t kNamesAtOnce = 2'000;  // An event with this many names still fits in a message.
constexpr uint64_t kMapGeneration = 0;  // The map's stream never goes on to another generation.

}  // namespace

absl::StatusOr<std::unique_ptr<Directory>> Directory::Open(const NatsOptions& options,
                                                           bool may_make) {
  // A log's entries are numbered and a file has a checksum, but nothing in the map would show that
  // a wrong message had been read. So every one is checked.
  PLIMSOLL_ASSIGN(
      auto stream,
      Stream::Connect(options, {"PLIMSOLL_MAP", "plimsoll.map", "the map of the shards"},
                      CrossCheck::kEveryMessage));
  if (may_make)
    PLIMSOLL_TRY(stream->Make(kMapGeneration, options.replicas, Stream::kStartupTimeout));
  auto directory = std::make_unique<Directory>(std::move(stream));
  PLIMSOLL_TRY(directory->CatchUp(Stream::kStartupTimeout));
  directory->polling_ =
      Periodically(kMapPause, [&own = *directory](const std::stop_token& /*stop*/) { own.Poll(); });
  return directory;
}

ShardMap::Shard Directory::ShardNamed(std::string_view name) const {
  const std::shared_lock lock(mutex_);
  const ShardMap::Shard* shard = map_.Find(name);
  return shard != nullptr ? *shard : ShardMap::Shard();
}

uint64_t Directory::EpochOf(std::string_view name) const {
  const std::shared_lock lock(mutex_);
  const ShardMap::Shard* shard = map_.Find(name);
  return shard != nullptr ? shard->epoch : 0;
}

std::optional<map_event::Snapshot> Directory::SnapshotOf(std::string_view name) const {
  const std::shared_lock lock(mutex_);
  const ShardMap::Shard* shard = map_.Find(name);
  return shard != nullptr ? shard->snapshot : std::nullopt;
}

absl::Status Directory::Add(const MapEvent& event, SteadyClock::duration timeout) {
  const uint64_t before = position_;
  PLIMSOLL_ASSIGN(const uint64_t position,
                  stream_->Append(kMapGeneration, EncodeMessage(event), timeout));
  if (position > before) return ReadUpTo(position, timeout);
  const std::scoped_lock lock(mutex_);
  fault_.Update(
      absl::DataLossError("the stream of the map has lost messages. Stop every server, and see "
                          "`plimsoll rebuild` in docs/cluster.md"));
  return fault_;
}

absl::Status Directory::Assign(const map_event::Assignment& all, SteadyClock::duration timeout) {
  for (size_t first = 0; first < all.accounts.size(); first += kNamesAtOnce) {
    const auto names =
        std::span(all.accounts).subspan(first, std::min(kNamesAtOnce, all.accounts.size() - first));
    const map_event::Assignment some{all.shard, {names.begin(), names.end()}};
    PLIMSOLL_TRY(Add(some, timeout));
    PLIMSOLL_TRY(With([&](const ShardMap& map) {
      PLIMSOLL_TRY(map.Check(some));
      // The map may have ignored the event because of a code that has since moved to this shard.
      // Check then passes, though the names are not registered.
      const bool held = std::ranges::all_of(
          names, [&](const auto& name) { return map.HomeOf(name.first).has_value(); });
      return held ? absl::OkStatus()
                  : absl::UnavailableError("the map changed meanwhile; send it again");
    }));
  }
  for (std::span rest(all.members); !rest.empty();) {
    const auto some = rest.first(std::min(kNamesAtOnce, rest.size()));
    PLIMSOLL_TRY(Add(map_event::Assignment{all.shard, {}, {some.begin(), some.end()}}, timeout));
    rest = rest.subspan(some.size());
  }
  return absl::OkStatus();
}

absl::Status Directory::CatchUp(SteadyClock::duration timeout) {
  PLIMSOLL_ASSIGN(const Stream::Extent extent, stream_->Inspect(kMapGeneration, timeout));
  return ReadUpTo(extent.last, timeout);
}

absl::Status Directory::ReadUpTo(uint64_t last, SteadyClock::duration timeout) {
  uint64_t position = position_;
  return stream_->ReadAll(position + 1, last, kEventsAtOnce, timeout,
                          [&](std::string_view message) { return Take(++position, message); });
}

// Several threads may read the same message. Only the first to get here applies it.
absl::Status Directory::Take(uint64_t position, std::string_view message) {
  const absl::StatusOr<MapEvent> event = DecodeMessage<MapEvent>(message);
  const std::scoped_lock lock(mutex_);
  fault_.Update(At(fmt::format("message {} of the map", position), event.status()));
  if (fault_.ok() && position == position_ + 1) {
    map_.Apply(*event);
    position_ = position;
  }
  return fault_;
}

void Directory::ReadAvailable() {
  for (size_t wanted = 1; in_touch_; wanted = std::min(kEventsAtOnce, 2 * wanted)) {
    uint64_t position = position_;
    const absl::StatusOr<std::vector<std::string>> messages = stream_->Read(position + 1, wanted);
    if (!messages.ok()) {
      in_touch_ = false;
      return;
    }
    for (const std::string& message : *messages) Take(++position, message).IgnoreError();
    if (messages->size() < wanted || !fault().ok()) return;
  }
}

void Directory::Poll() {
  ReadAvailable();
  // A NATS server that is parted from the others never has anything new, and does not say why. So
  // the stream's leader is asked from time to time.
  if (in_touch_ && SteadyClock::now() < next_comparison_) return;
  in_touch_ = CatchUp({}).ok();
  next_comparison_ = SteadyClock::now() + kComparisonPause;
}

absl::Status Directory::fault() const {
  const std::shared_lock lock(mutex_);
  return fault_;
}

}  // namespace plimsoll
