#include "plimsoll/server/cluster/joining.h"

#include "plimsoll/engine/markets/market.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/cluster/log_checks.h"
#include "plimsoll/server/cluster/new_shard.h"
#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

constexpr auto kJoinTimeout = Stream::kStartupTimeout;
// The time for one try with one snapshot. It is short, since the primary may be replacing that
// snapshot.
constexpr std::chrono::seconds kSnapshotReadTimeout{2};

class Joiner {
 public:
  Joiner(const ClusterOptions& options, Store& store, const LogFunction& warn)
      : options_(options), store_(store), warn_(warn), found_(store.TakeState()) {}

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

    const ShardMap::Shard shard = joined_.directory->ShardNamed(options_.shard);
    const bool same_book = shard.snapshot && shard.snapshot->book == joined_.place.book;
    const bool rebuilt = was_member && shard.snapshot && shard.rebuild &&
                         shard.rebuild->former_book == joined_.place.book;
    if (was_member && !same_book && !rebuilt) return OfAnotherCluster();
    if (rebuilt) PLIMSOLL_TRY(CheckNotFurtherThan(*shard.rebuild));
    joined_.place.answered_through =
        std::min(joined_.place.answered_through, store_.found_sequence());

    PLIMSOLL_ASSIGN(joined_.log, ConnectToLog(options_.nats, options_.shard));
    PLIMSOLL_ASSIGN(joined_.log_for_upkeep, ConnectToLog(options_.nats, options_.shard));
    PLIMSOLL_ASSIGN(joined_.files, ConnectToFiles(options_.nats, options_.shard));
    if (!shard.snapshot) PLIMSOLL_TRY(Begin(first_market));
    PLIMSOLL_TRY(WithSnapshotOf(options_.shard, [&](const map_event::Snapshot& snapshot) {
      return same_book ? Resume(snapshot) : Enter(snapshot, rebuilt);
    }));
    return std::move(joined_);
  }

 private:
  absl::Status OfAnotherCluster() const {
    return BadInput(
        "--data: the folder is of a shard {} that this NATS does not hold; check --nats, or if "
        "NATS has lost its data, see `plimsoll rebuild` in docs/cluster.md. If the shard was "
        "rebuilt from other folders, give an empty one",
        options_.shard);
  }

  // A folder that was left out of a rebuild may hold answered changes that the new shard lacks.
  absl::Status CheckNotFurtherThan(const map_event::Rebuild& rebuild) const {
    uint64_t last = store_.found_sequence();
    if (!store_.found_unconfirmed().empty()) {
      PLIMSOLL_ASSIGN(const Unconfirmed own,
                      DecodeMessage<Unconfirmed>(store_.found_unconfirmed()));
      if (own.epoch > rebuild.unconfirmed_epoch)
        last = std::max(last, own.first + own.records.size() - 1);
    }
    if (last <= rebuild.sequence) return absl::OkStatus();
    return BadInput(
        "--data: the folder has records up to {}, and shard {} was rebuilt from only {}. To keep "
        "them, rebuild "
        "again with this folder and the copies that were given then, which undoes all changes "
        "since. Otherwise give an empty folder",
        last, options_.shard, rebuild.sequence);
  }

  // Calls `use` with the shard's latest snapshot. While that gives Unavailable or NotFound, it
  // tries again for up to kJoinTimeout, and warns once of the wait.
  absl::Status WithSnapshotOf(
      const std::string& shard,
      absl::FunctionRef<absl::Status(const map_event::Snapshot&)> use) const {
    const SteadyClock::time_point begun = SteadyClock::now();
    for (bool told = false;; std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
      const std::optional<map_event::Snapshot> snapshot = joined_.directory->SnapshotOf(shard);
      absl::Status used = snapshot ? use(*snapshot)
                                   : absl::UnavailableError(fmt::format(
                                         "shard {} has not begun; start it first", shard));
      if (!absl::IsUnavailable(used) && !absl::IsNotFound(used)) return used;
      const SteadyClock::duration waited = SteadyClock::now() - begun;
      if (waited > kJoinTimeout) return absl::UnavailableError(used.message());
      if (waited >= kSnapshotReadTimeout && !std::exchange(told, true))
        warn_(fmt::format("waiting to join: {}", MessageOf(used)));
    }
  }

  std::string OldestShard() const {
    return joined_.directory->With([&](const ShardMap& map) {
      return map.shards().empty() ? options_.shard : map.shards().front().name;
    });
  }

  static absl::StatusOr<BookState> StateIn(Stream& files, const map_event::Snapshot& snapshot) {
    PLIMSOLL_ASSIGN(const std::string bytes, GetFile(files, snapshot.file, kSnapshotReadTimeout));
    return DecodeState(bytes);
  }

  // Returns a state with no codes, and with another shard's current market and the ids of its
  // changes.
  absl::StatusOr<BookState> MarketOf(const std::string& shard) const {
    PLIMSOLL_ASSIGN(const auto log, ConnectToLog(options_.nats, shard));
    PLIMSOLL_ASSIGN(const auto files, ConnectToFiles(options_.nats, shard));
    BookState state;
    PLIMSOLL_TRY(WithSnapshotOf(shard, [&](const map_event::Snapshot& snapshot) {
      PLIMSOLL_ASSIGN(state, StateIn(*files, snapshot));
      absl::Status read =
          ReadLogFrom(*log, snapshot.cursor, kSnapshotReadTimeout,
                      [&](const Cursor& cursor, const std::optional<std::string>& bytes) {
                        if (!bytes || cursor.sequence <= snapshot.sequence) return absl::OkStatus();
                        PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(*bytes));
                        return state.Apply(record.change);
                      });
      if (read != Diverged()) return read;
      // This NATS server may reach only the wrong copy.
      PLIMSOLL_TRY(log->SwitchServer());
      return absl::UnavailableError(read.message());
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

  // Begins a shard that has no snapshot yet.
  absl::Status Begin(const FirstMarket& first_market) {
    Directory& directory = *joined_.directory;
    // The checks come before the shard goes on the map, since from then on every change of market
    // must wait for it.
    PLIMSOLL_ASSIGN(BookState state, OpeningState(first_market));
    if (!state.moves.leaving.empty())
      return BadInput("--data: the folder has a code on its way out; serve it once without --nats");
    const std::optional<TakenName> taken = directory.With(
        [&](const ShardMap& map) { return FindTakenName(map, options_.shard, state); });
    if (taken)
      return BadInput("--data: the account {} is on shard {} already", Quote(taken->account.text()),
                      taken->shard);
    PLIMSOLL_TRY(MakeFirstStreams(*joined_.log, *joined_.files, options_.nats.replicas));
    PLIMSOLL_TRY(directory.Add(map_event::NewShard{options_.shard}, kJoinTimeout));
    if (OldestShard() != options_.shard) {
      // The market may have changed since it was read. Now that the shard is on the map, no further
      // change can miss it.
      PLIMSOLL_ASSIGN(state, OpeningState(first_market));
    }
    return PublishFirstSnapshot(directory, *joined_.files, options_.shard, state,
                                {.sequence = store_.found_sequence()})
        .status();
  }

  void StartAt(const map_event::Snapshot& snapshot) {
    joined_.place = {options_.shard, snapshot.book, joined_.place.server, snapshot.cursor};
  }

  // Starts the folder from the snapshot, and sets aside any book that it held.
  absl::Status Fill(const map_event::Snapshot& snapshot) {
    // The log is inspected first, so that nothing is set aside if this release cannot read it.
    PLIMSOLL_TRY(joined_.log->Inspect(GenerationOf(snapshot.cursor.position), kSnapshotReadTimeout)
                     .status());
    PLIMSOLL_ASSIGN(joined_.state, StateIn(*joined_.files, snapshot));
    StartAt(snapshot);
    if (found_)
      warn_(
          fmt::format("it starts from the shard's snapshot. The folder's records up to {} are set "
                      "aside in up-to-{}, "
                      "where `plimsoll audit --data` reads them",
                      store_.found_sequence(), store_.found_sequence()));
    return store_.Seed(joined_.state, snapshot.sequence, EncodeMessage(joined_.place));
  }

  // Joins with a folder that has not followed this book's log before.
  absl::Status Enter(const map_event::Snapshot& snapshot, bool rebuilt) {
    if (found_ && store_.found_sequence() == snapshot.sequence &&
        Sha256::Of(EncodeState(*found_)) == snapshot.file.sha256) {
      joined_.state = *std::move(found_);
      StartAt(snapshot);
      return absl::OkStatus();
    }
    if (!found_ || rebuilt) return Fill(snapshot);
    return BadInput(
        "--data: the folder holds a book of its own, and shard {} has another; give an empty "
        "folder",
        options_.shard);
  }

  // Joins with a folder that has followed this book's log before.
  absl::Status Resume(const map_event::Snapshot& snapshot) {
    const Cursor& cursor = joined_.place.cursor;
    // A folder that has diverged is set aside only if the log can replace it.
    if (joined_.place.has_diverged)
      PLIMSOLL_TRY(CheckLogCanReplaceFolder(*joined_.log, snapshot.cursor, joined_.place,
                                            kSnapshotReadTimeout));
    if (!found_ || joined_.place.has_diverged || cursor.position + 1 < snapshot.kept_from)
      return Fill(snapshot);
    PLIMSOLL_TRY(CheckLogStillHas(*joined_.log, cursor, kSnapshotReadTimeout));
    joined_.state = *std::move(found_);
    return absl::OkStatus();
  }

  const ClusterOptions& options_;
  Store& store_;
  const LogFunction& warn_;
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
                                 const FirstMarket& first_market, const LogFunction& warn) {
  return Joiner(options, store, warn).Run(first_market);
}

}  // namespace plimsoll
