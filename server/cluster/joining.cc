#include "plimsoll/server/cluster/joining.h"

#include "plimsoll/engine/limit/market.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/cluster/log_reader.h"
#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

constexpr auto kPatience = Stream::kPatienceAtStart;
constexpr size_t kNamesAtOnce = 2'000;  // so that an event fits in a message

class Joiner {
 public:
  Joiner(const ClusterOptions& options, Store& store)
      : options_(options), store_(store), found_(store.TakeState()) {}

  absl::StatusOr<Joined> Run(const FirstMarket& first_market) {
    const bool was_member = !store_.found_place().empty();
    joined_.place = {.shard = options_.shard, .server = DrawId()};
    if (was_member) {
      PLIMSOLL_ASSIGN(joined_.place, DecodeMessage<FolderPlace>(store_.found_place()));
    }
    if (joined_.place.shard != options_.shard)
      return BadInput("--data: the folder is of shard {}, and not of {}", joined_.place.shard,
                      options_.shard);
    absl::StatusOr<std::unique_ptr<Directory>> directory =
        Directory::Open(options_.nats, !was_member);
    if (absl::IsNotFound(directory.status())) return OfAnotherCluster();
    PLIMSOLL_ASSIGN(joined_.directory, std::move(directory));
    if (joined_.directory->With(
            [&](const ShardMap& map) { return map.WasRetired(options_.shard); }))
      return BadInput("--shard: {} has been retired, and a name is not used twice", options_.shard);

    std::optional<map_event::Snapshot> snapshot = SnapshotOf(options_.shard);
    if (was_member && (!snapshot || snapshot->book != joined_.place.book))
      return OfAnotherCluster();
    if (snapshot) {
      PLIMSOLL_TRY(OpenStreams(/*may_make=*/false));
    } else {
      PLIMSOLL_TRY(Begin(first_market));
      snapshot = SnapshotOf(options_.shard);
    }
    if (!snapshot) return absl::UnavailableError("the shard was retired as it began");
    PLIMSOLL_TRY(was_member ? Resume(*snapshot) : Enter(*snapshot));
    return std::move(joined_);
  }

 private:
  absl::Status OfAnotherCluster() const {
    return BadInput(
        "--data: the folder is of a shard {} that this NATS does not hold; check --nats",
        options_.shard);
  }

  std::optional<map_event::Snapshot> SnapshotOf(const std::string& name) const {
    return joined_.directory->With([&](const ShardMap& map) {
      const ShardMap::Shard* shard = map.Find(name);
      return shard != nullptr ? shard->snapshot : std::nullopt;
    });
  }

  std::string OldestShard() const {
    return joined_.directory->With([&](const ShardMap& map) {
      return map.shards().empty() ? options_.shard : map.shards().front().name;
    });
  }

  absl::Status OpenStreams(bool may_make) {
    PLIMSOLL_ASSIGN(joined_.log, OpenShardLog(options_.nats, options_.shard, may_make));
    PLIMSOLL_ASSIGN(joined_.files, OpenShardFiles(options_.nats, options_.shard, may_make));
    return absl::OkStatus();
  }

  static absl::StatusOr<BookState> StateIn(Stream& files, const map_event::Snapshot& snapshot) {
    PLIMSOLL_ASSIGN(const std::string bytes, GetFile(files, snapshot.file, kPatience));
    return DecodeState(bytes);
  }

  // Another shard's market as its streams have it now, with the ids of its changes.
  absl::StatusOr<BookState> MarketOf(const std::string& shard) const {
    std::optional<map_event::Snapshot> snapshot = SnapshotOf(shard);
    for (const auto end = SteadyClock::now() + kPatience; !snapshot; snapshot = SnapshotOf(shard)) {
      if (SteadyClock::now() > end)
        return absl::UnavailableError(fmt::format("shard {} has not begun; start it first", shard));
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    PLIMSOLL_ASSIGN(const auto log, OpenShardLog(options_.nats, shard, false));
    PLIMSOLL_ASSIGN(const auto files, OpenShardFiles(options_.nats, shard, false));
    PLIMSOLL_ASSIGN(BookState state, StateIn(*files, *snapshot));
    PLIMSOLL_ASSIGN(const uint64_t last, log->LastPosition(kPatience));
    LogReader reader(snapshot->cursor);
    PLIMSOLL_TRY(log->ReadAll(reader.cursor().position + 1, last, 128, kPatience,
                              [&, held = snapshot->sequence](std::string_view message) {
                                PLIMSOLL_ASSIGN(const LogReader::Taken taken, reader.Take(message));
                                if (!taken.record || reader.cursor().sequence <= held)
                                  return absl::OkStatus();
                                PLIMSOLL_ASSIGN(const JournalRecord record,
                                                DecodeRecord(*taken.record));
                                return state.Apply(record.change);
                              }));
    return BookState{.market = std::move(state.market), .market_log = std::move(state.market_log)};
  }

  absl::StatusOr<BookState> OpeningState(const FirstMarket& first_market) const {
    const std::string oldest = OldestShard();
    if (oldest == options_.shard) {
      if (found_) return *found_;
      PLIMSOLL_ASSIGN(MarketDefinition market, first_market());
      PLIMSOLL_TRY(Market::Build(market).status());
      return BookState{std::move(market)};
    }
    PLIMSOLL_ASSIGN(BookState theirs, MarketOf(oldest));
    if (!found_) return theirs;
    if (StateHash({found_->market}) == StateHash({theirs.market})) return *found_;
    return BadInput("--data: the folder is on market {}, which is not shard {}'s market {}",
                    found_->market.version, oldest, theirs.market.version);
  }

  map_event::Assignment NamesIn(const BookState& state) const {
    map_event::Assignment names{options_.shard};
    for (const auto& [code, tree] : state.codes) {
      for (Node node = 0; node < tree.size(); ++node)
        names.accounts.emplace_back(tree.id(node), code);
    }
    return names;
  }

  absl::Status Begin(const FirstMarket& first_market) {
    Directory& directory = *joined_.directory;
    // Faults are found before the map hears of the shard, since it then holds up changes of market.
    PLIMSOLL_ASSIGN(BookState state, OpeningState(first_market));
    if (!state.moves.leaving.empty())
      return BadInput("--data: the folder has a code on its way out; serve it once without --nats");
    map_event::Assignment names = NamesIn(state);
    for (const auto& [account, code] : names.accounts) {
      const auto home =
          directory.With([&, &name = account](const ShardMap& map) { return map.HomeOf(name); });
      if (home && home->shard != options_.shard)
        return BadInput("--data: the account {} is on shard {} already", Quote(account.text()),
                        home->shard);
    }
    PLIMSOLL_TRY(OpenStreams(/*may_make=*/true));
    PLIMSOLL_TRY(directory.Add(map_event::NewShard{options_.shard}, kPatience));
    if (OldestShard() != options_.shard) {
      // Again, now that no change of market can pass this shard by.
      PLIMSOLL_ASSIGN(state, OpeningState(first_market));
    }
    PLIMSOLL_TRY(Assign(directory, names, kPatience));
    PLIMSOLL_ASSIGN(const FileMark file, PutFile(*joined_.files, EncodeState(state), kPatience));
    const uint64_t sequence = store_.found_sequence();
    return directory.Add(
        map_event::Snapshot{options_.shard, DrawId(), file, sequence, {.sequence = sequence}},
        kPatience);
  }

  absl::Status Fill(const map_event::Snapshot& snapshot) {
    PLIMSOLL_ASSIGN(joined_.state, StateIn(*joined_.files, snapshot));
    joined_.place.cursor = snapshot.cursor;
    return store_.Seed(joined_.state, snapshot.sequence, EncodeMessage(joined_.place));
  }

  absl::Status Enter(const map_event::Snapshot& snapshot) {
    joined_.place.book = snapshot.book;
    if (!found_) return Fill(snapshot);
    if (store_.found_sequence() != snapshot.sequence ||
        Sha256::Of(EncodeState(*found_)) != snapshot.file.sha256)
      return BadInput(
          "--data: the folder holds a book of its own, and shard {} has another; give an empty "
          "folder",
          options_.shard);
    joined_.place.cursor = snapshot.cursor;
    joined_.state = *std::move(found_);
    return absl::OkStatus();
  }

  absl::Status Resume(const map_event::Snapshot& snapshot) {
    const Cursor& cursor = joined_.place.cursor;
    if (!found_ || cursor.position + 1 < snapshot.kept_from) return Fill(snapshot);
    joined_.state = *std::move(found_);
    PLIMSOLL_ASSIGN(const uint64_t last, joined_.log->LastPosition(kPatience));
    if (last < cursor.position) {
      // A leader that has only just been chosen may still be applying its own log.
      std::this_thread::sleep_for(std::chrono::seconds(2));
      PLIMSOLL_ASSIGN(const uint64_t later, joined_.log->LastPosition(kPatience));
      if (later < cursor.position) return StreamHasLost(later + 1);
    }
    if (cursor.counted_at == 0 || cursor.counted_at < snapshot.kept_from) return absl::OkStatus();
    return joined_.log->ReadAll(
        cursor.counted_at, cursor.counted_at, 1, kPatience, [&](std::string_view message) {
          PLIMSOLL_ASSIGN(const LogEntry entry, DecodeMessage<LogEntry>(message));
          return entry.number == cursor.number && entry.author == cursor.holder
                     ? absl::OkStatus()
                     : StreamHasLost(cursor.counted_at);
        });
  }

  const ClusterOptions& options_;
  Store& store_;
  std::optional<BookState> found_;
  Joined joined_;
};

}  // namespace

absl::Status CheckShardName(const std::string& name) {
  if (!name.empty() && name.size() <= 32 &&
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos)
    return absl::OkStatus();
  return BadInput("{} is not 1 to 32 small letters, digits, dashes and underscores", Quote(name));
}

absl::StatusOr<Joined> JoinShard(const ClusterOptions& options, Store& store,
                                 const FirstMarket& first_market) {
  return Joiner(options, store).Run(first_market);
}

absl::Status Assign(Directory& directory, const map_event::Assignment& all,
                    SteadyClock::duration patience) {
  for (size_t first = 0; first < all.accounts.size(); first += kNamesAtOnce) {
    const auto names =
        std::span(all.accounts).subspan(first, std::min(kNamesAtOnce, all.accounts.size() - first));
    const map_event::Assignment some{all.shard, {names.begin(), names.end()}};
    PLIMSOLL_TRY(directory.Add(some, patience));
    PLIMSOLL_TRY(directory.With([&](const ShardMap& map) {
      PLIMSOLL_TRY(map.Check(some));
      // What stood in its way may have moved here since.
      const bool held = std::ranges::all_of(
          names, [&](const auto& name) { return map.HomeOf(name.first).has_value(); });
      return held ? absl::OkStatus()
                  : absl::UnavailableError("the map changed meanwhile; send it again");
    }));
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
