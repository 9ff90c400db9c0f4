#include "plimsoll/server/cluster/rebuild.h"

#include "plimsoll/server/cluster/broken_moves.h"
#include "plimsoll/server/cluster/files.h"
#include "plimsoll/server/cluster/market_ids.h"
#include "plimsoll/server/cluster/new_shard.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {
namespace {

constexpr auto kRebuildTimeout = Stream::kStartupTimeout;

absl::Status CheckNamesDiffer(std::span<const SalvagedShard> shards) {
  ShardMap map;
  for (const SalvagedShard& shard : shards) {
    map.Apply(map_event::NewShard{shard.name});
    if (const std::optional<TakenName> taken = FindTakenName(map, shard.name, shard.state))
      return BadInput("the account {} is in both shard {} and shard {}",
                      Quote(taken->account.text()), taken->shard, shard.name);
    map.Apply(AccountsIn(shard.state, shard.name));
  }
  return absl::OkStatus();
}

// A change of market reaches the shards in turn, so some folders may lack the last ones.
absl::Status CompareMarkets(std::span<const SalvagedShard> shards,
                            std::vector<std::string>& warnings) {
  const SalvagedShard& furthest = *std::ranges::max_element(
      shards, {}, [](const SalvagedShard& shard) { return shard.state.market.version; });
  const MarketDefinition& latest = furthest.state.market;
  for (const SalvagedShard& shard : shards) {
    const MarketDefinition& own = shard.state.market;
    if (own.version == latest.version && own.data.as_of != latest.data.as_of)
      return BadInput(
          "shards {} and {} are on markets of different days, and so are not of one cluster",
          furthest.name, shard.name);
    for (uint64_t version = own.version + 1; version <= latest.version; ++version)
      warnings.push_back(fmt::format(
          "shard {} lacks the change {}, which made market {}; send it again under that id",
          shard.name, Quote(IdThatLedTo(version, furthest.state.market_log)), version));
  }
  return absl::OkStatus();
}

absl::Status PublishShard(const NatsOptions& nats, const SalvagedShard& shard,
                          Directory& directory) {
  PLIMSOLL_ASSIGN(const auto log, ConnectToLog(nats, shard.name));
  PLIMSOLL_ASSIGN(const auto files, ConnectToFiles(nats, shard.name));
  PLIMSOLL_TRY(MakeFirstStreams(*log, *files, nats.replicas));
  PLIMSOLL_ASSIGN(const Stream::Extent held, log->Inspect(0, kRebuildTimeout));
  if (held.last > 0)
    return absl::FailedPreconditionError(
        "its log in NATS is not empty, so one of its servers is still running; stop them all");
  // The epochs go on from the former book's, so that a folder's old ones are never taken for new.
  const Cursor start{.epoch = shard.epoch, .sequence = shard.sequence};
  const map_event::Rebuild rebuild{shard.name, shard.book, shard.sequence, shard.unconfirmed_epoch};
  PLIMSOLL_ASSIGN(const uint64_t book,
                  PublishFirstSnapshot(directory, *files, shard.name, shard.state, start, rebuild));
  const std::optional<map_event::Snapshot> taken = directory.SnapshotOf(shard.name);
  if (taken && taken->book == book) return absl::OkStatus();
  return absl::FailedPreconditionError("a server that was still running has begun it anew");
}

absl::Status PublishShards(const NatsOptions& nats, std::span<const SalvagedShard> shards,
                           Directory& directory) {
  // Every shard goes on the map before any has a snapshot, so that no change of market can miss
  // one.
  for (const SalvagedShard& shard : shards)
    PLIMSOLL_TRY(directory.Add(map_event::NewShard{shard.name}, kRebuildTimeout));
  for (const SalvagedShard& shard : shards)
    PLIMSOLL_TRY(At("shard " + shard.name, PublishShard(nats, shard, directory)));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<RebuiltCluster> RebuildCluster(const NatsOptions& nats,
                                              std::span<const GivenFolder> folders) {
  if (folders.empty()) return BadInput("give the data folders of the stopped servers");
  RebuiltCluster rebuilt;
  PLIMSOLL_ASSIGN(Salvaged salvaged, Salvage(folders));
  const std::span shards(salvaged.shards);
  PLIMSOLL_ASSIGN(rebuilt.warnings, MendBrokenMoves(shards));
  for (const std::string& name : salvaged.missing_shards)
    rebuilt.warnings.push_back(fmt::format(
        "the cluster also had a shard {}. No folder of it was given, so its codes are missing",
        name));
  PLIMSOLL_TRY(CheckNamesDiffer(shards));
  PLIMSOLL_TRY(CompareMarkets(shards, rebuilt.warnings));

  PLIMSOLL_ASSIGN(const std::unique_ptr<Directory> directory,
                  Directory::Open(nats, /*may_make=*/true));
  if (directory->With([](const ShardMap& map) { return !map.shards().empty(); }))
    return BadInput(
        "--nats: holds a cluster already; stop every NATS server, and start each on an empty "
        "store_dir");
  if (const absl::Status published = PublishShards(nats, shards, *directory); !published.ok())
    return absl::Status(
        published.code(),
        fmt::format("{}. The folders are as they were; empty NATS again before the next try",
                    MessageOf(published)));
  for (const SalvagedShard& shard : shards)
    rebuilt.shards.push_back({shard.name, shard.best_folder, shard.sequence,
                              shard.state.codes.size(), shard.state.market.version,
                              StateHash(shard.state)});
  return rebuilt;
}

}  // namespace plimsoll
