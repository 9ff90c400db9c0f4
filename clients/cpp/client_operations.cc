// The calls about reconciling, shards, and what a server stores.

#include <future>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/ledger/reconciler.h"
#include "plimsoll/server/common/durable_file.h"
#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

absl::StatusOr<StoreStatus> StorageOf(ServerChannel& channel, bool with_hash,
                                      const ServerChannel::Terms& terms) {
  v1::GetStorageRequest request;
  request.set_with_hash(with_hash);
  return Decode<StoreStatus>(channel.Call(&Operator::GetStorage, request, terms));
}

absl::StatusOr<StoreStatus> AskServer(Router& router, const std::string& address, bool with_hash) {
  PLIMSOLL_ASSIGN(const Router::Channel channel, router.ChannelTo(address));
  absl::StatusOr<StoreStatus> status = StorageOf(*channel, false, {kQuickTimeout});
  if (!status.ok()) router.Drop(address);
  return status.ok() && with_hash ? StorageOf(*channel, true, channel->Bulk()) : status;
}

absl::StatusOr<BackupSummary> BackUp(ServerChannel& channel, const std::filesystem::path& file) {
  PLIMSOLL_ASSIGN(DraftFile draft, DraftFile::Begin(file));
  BackupSummary summary;
  Sha256 hash;
  std::string unhashed;  // It holds back the last bytes, since a backup ends with its checksum.
  PLIMSOLL_TRY(channel.ReadPages(
      &Operator::TakeBackup, v1::TakeBackupRequest(), [&](const v1::TakeBackupResponse& response) {
        summary = {response.sequence(), summary.bytes + response.part().size()};
        unhashed += response.part();
        const size_t ready = unhashed.size() - std::min(unhashed.size(), Sha256::kBytes);
        hash.Add(std::string_view(unhashed).substr(0, ready));
        unhashed.erase(0, ready);
        return draft.Add(response.part());
      }));
  if (hash.Finish() != unhashed)
    return absl::DataLossError("the backup failed its checksum on the way");
  PLIMSOLL_TRY(draft.Commit());
  return summary;
}

absl::Status ReadAuditOn(ServerChannel& channel, const AuditQuery& query,
                         absl::FunctionRef<void(const AuditEntry&)> take) {
  return channel.ReadPages(&Operator::ReadAudit, Encode<v1::ReadAuditRequest>(query),
                           [&](const v1::ReadAuditResponse& page) {
                             std::vector<AuditEntry> entries;
                             PLIMSOLL_TRY(wire::AppendAll(page.entries(), entries));
                             for (const AuditEntry& entry : entries) take(entry);
                             return absl::OkStatus();
                           });
}

}  // namespace

absl::StatusOr<Reconciliation> Client::Reconcile() const {
  Reconciler sum;
  Reconciliation last;
  const auto add = [&](const v1::ReconcileResponse& page) {
    if (last.market_version != 0 && last.market_version != page.market_version())
      return absl::UnavailableError("the shards are on different markets");
    last = {.market_version = page.market_version()};
    PLIMSOLL_TRY(wire::Read(page.as_of(), last.as_of));
    PLIMSOLL_TRY(wire::AppendAll(page.assets(), last.assets));
    PLIMSOLL_TRY(wire::AppendAll(page.unmatched(), last.unmatched));
    sum.Add(last);
    return absl::OkStatus();
  };
  PLIMSOLL_TRY(router_->ToAll(
      [&] {
        sum = {};
        last = {};
      },
      [&](ServerChannel& channel) {
        return channel.ReadPages(&Operator::Reconcile, v1::ReconcileRequest(), add);
      }));
  return sum.Finish(last.as_of, last.market_version);
}

absl::StatusOr<StoreStatus> Client::GetStorage(bool with_hash) const {
  absl::StatusOr<StoreStatus> status;
  PLIMSOLL_TRY(router_->ToOnlyShard([&](ServerChannel& channel) {
    status = StorageOf(channel, with_hash, with_hash ? channel.Bulk() : channel.Usual());
    return status.status();
  }));
  return status;
}

absl::StatusOr<BackupSummary> Client::TakeBackup(const std::filesystem::path& file) const {
  absl::StatusOr<BackupSummary> summary;
  PLIMSOLL_TRY(router_->ToOnlyShard([&](ServerChannel& channel) {
    summary = BackUp(channel, file);
    return summary.status();
  }));
  return summary;
}

// Each shard is asked, since a code that has moved left its past behind.
absl::Status Client::ReadAudit(const AuditQuery& query,
                               const std::function<void(const AuditEntry&)>& take) const {
  std::set<std::string> finished;
  // A shard that fails after it has given entries is not tried again, since they would repeat.
  absl::Status broken;
  // A slow reader may come to a shard long after the map was read, and then reads the map again.
  for (bool advanced = true; std::exchange(advanced, false) && broken.ok();) {
    PLIMSOLL_TRY(router_->Retry([&] {
      PLIMSOLL_ASSIGN(const ClusterMap map, router_->Locate());
      PLIMSOLL_ASSIGN(std::vector<Router::Shard> shards, router_->ChosenShards(map));
      std::erase_if(shards, [&](const Router::Shard& one) { return finished.contains(one.name); });
      if (shards.empty()) return absl::OkStatus();
      bool begun = false;
      absl::Status status = router_->OnPrimary(shards.front(), [&](ServerChannel& channel) {
        return ReadAuditOn(channel, query, [&](const AuditEntry& entry) {
          begun = true;
          take(entry);
        });
      });
      if (status.ok()) finished.insert(shards.front().name);
      advanced = status.ok() && shards.size() > 1;
      if (begun) std::swap(broken, status);
      return status;
    }));
  }
  return broken;
}

absl::StatusOr<std::vector<ServerStatus>> Client::ListServers(bool with_hash) const {
  std::vector<Router::Shard> shards;
  PLIMSOLL_TRY(router_->Retry([&] {
    PLIMSOLL_ASSIGN(const ClusterMap map, router_->Locate());
    PLIMSOLL_ASSIGN(shards, router_->ChosenShards(map));
    return absl::OkStatus();
  }));
  std::vector<ServerStatus> servers;
  for (Router::Shard& shard : shards) {
    std::ranges::sort(shard.servers, {}, &ServerPlace::address);
    for (const ServerPlace& place : shard.servers) servers.push_back({shard.name, place.address});
  }
  // The servers are asked all at once, so that their sequences are of nearly the same moment.
  std::vector<std::future<absl::StatusOr<StoreStatus>>> answers;
  answers.reserve(servers.size());
  for (const ServerStatus& server : servers)
    answers.push_back(
        std::async(std::launch::async, AskServer, std::ref(*router_), server.address, with_hash));
  absl::flat_hash_map<std::string, uint64_t> furthest;
  for (size_t i = 0; i < servers.size(); ++i) {
    const absl::StatusOr<StoreStatus> answer = answers[i].get();
    if (absl::IsPermissionDenied(answer.status())) return answer.status();
    servers[i].store = answer.value_or(StoreStatus());
    servers[i].error = MessageOf(answer.status());
    furthest[servers[i].shard] = std::max(furthest[servers[i].shard], servers[i].store.sequence);
  }
  for (ServerStatus& server : servers) {
    if (server.error.empty()) server.lag = furthest[server.shard] - server.store.sequence;
  }
  return servers;
}

absl::StatusOr<bool> Client::MoveCode(const AccountId& code, const std::string& shard) const {
  auto request = About<v1::MoveCodeRequest>(code);
  request.set_shard(shard);
  bool moved = false;
  PLIMSOLL_TRY(router_->ToHome(code, [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(const auto response, channel.Call(&Cluster::MoveCode, request, channel.Bulk()));
    moved = !response.repeated();
    return absl::OkStatus();
  }));
  return moved;
}

absl::Status Client::Retire(const std::string& name) const {
  v1::RetireRequest request;
  request.set_name(name);
  return CallOldest(*router_, &Cluster::Retire, request).status();
}

}  // namespace plimsoll
