#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <shared_mutex>
#include <span>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/clients/cpp/known_servers.h"
#include "plimsoll/clients/cpp/server_channel.h"

namespace plimsoll {

// Finds the server for a call. In a cluster it tries again through a takeover or a move, so what it
// is given to do must be harmless to repeat. A server that stands alone counts as the primary of
// one shard, and is not waited for. Thread-safe.
class Router {
 public:
  using Channel = std::shared_ptr<ServerChannel>;
  using Use = absl::FunctionRef<absl::Status(ServerChannel&)>;
  using Shard = ClusterMap::Shard;

  static absl::StatusOr<std::shared_ptr<Router>> Open(std::string_view addresses,
                                                      const ClientOptions& options);
  Router(ClientOptions options, Destination destination)
      : options_(std::move(options)), destination_(std::move(destination)) {}

  // A name that is not open goes to its parent's shard, or else to where a new code would.
  absl::Status ToHome(const AccountId& account, Use use, const AccountId& parent = {});
  absl::Status ToOldest(Use use) { return ToHome({}, use); }  // for what all shards hold alike
  absl::Status ToOnlyShard(Use use);  // an error if there are several, and the options name none
  absl::Status ToAnyServer(Use use, size_t most_servers = SIZE_MAX);
  // To each shard, with no move in between. `begin` comes before each round.
  absl::Status ToAll(absl::FunctionRef<void()> begin, Use use);
  // To each shard in one order. `use` gets the version to follow, and says if it was a repeat.
  // So does this, of all together.
  absl::StatusOr<bool> ChangeMarket(
      const RequestId& id, absl::FunctionRef<void()> begin,
      absl::FunctionRef<absl::StatusOr<bool>(ServerChannel&, std::optional<uint64_t>)> use);

  // The parts of those, for other shapes of call. All but the first are for use inside it.
  absl::Status Retry(absl::FunctionRef<absl::Status()> attempt);
  bool stands_alone() const { return lone_server_ != nullptr; }
  absl::StatusOr<ClusterMap> Locate(std::span<const AccountId> accounts = {});
  // Asks just one server of a cluster, and so takes `kQuickTimeout` at most.
  absl::StatusOr<ClusterMap> LocateQuickly() { return LocateSome({}, 1); }
  absl::StatusOr<std::vector<Shard>> ChosenShards(const ClusterMap& map) const;  // by the options
  absl::Status OnPrimary(const Shard& shard, Use use);
  absl::StatusOr<Channel> ChannelTo(const std::string& address);
  void Drop(const std::string& address);  // its next channel connects at once

  static bool IsTransient(const absl::Status& status) {
    return absl::IsUnavailable(status) || absl::IsCancelled(status);
  }
  static bool HaveSameShards(const ClusterMap& a, const ClusterMap& b) {
    return std::ranges::equal(a.shards, b.shards, {}, &Shard::name, &Shard::name);
  }

 private:
  absl::Status Discover();
  absl::Status Probe(const std::string& address, std::chrono::milliseconds timeout,
                     bool cluster_only);
  absl::StatusOr<ClusterMap> LocateSome(std::span<const AccountId> accounts,
                                        size_t most_servers = SIZE_MAX);
  absl::Status Try(ServerChannel& channel, Use use);
  void Learn(const ClusterMap& map);

  const ClientOptions options_;
  const Destination destination_;
  std::mutex discovering_;
  std::atomic<bool> discovered_ = false;
  Channel lone_server_;  // set before `discovered_`

  std::shared_mutex mutex_;  // of the rest
  KnownServers known_;
  absl::flat_hash_map<std::string, Channel> channels_;
  absl::flat_hash_map<AccountId, Channel> homes_;
};

}  // namespace plimsoll
