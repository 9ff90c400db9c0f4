#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <shared_mutex>
#include <span>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/clients/cpp/known_servers.h"
#include "plimsoll/clients/cpp/server_channel.h"

namespace plimsoll {

// Finds the server for a call, and runs the caller's function `use` on the channel to it. In a
// cluster it tries again through a takeover or a move, so `use` must be harmless to repeat. A lone
// server counts as the primary of a single shard, and the router does not wait for it to come back.
// The class is thread-safe.
class Router {
 public:
  using Channel = std::shared_ptr<ServerChannel>;
  using Use = absl::FunctionRef<absl::Status(ServerChannel&)>;
  using Shard = ClusterMap::Shard;

  static absl::StatusOr<std::shared_ptr<Router>> Open(std::string_view addresses,
                                                      const ClientOptions& options);
  Router(ClientOptions options, Destination destination)
      : options_(std::move(options)), destination_(std::move(destination)) {}

  // Calls the account's home, which is the shard that holds it. An account that is not open goes to
  // its parent's shard, or with no parent to the shard where a new code would be placed.
  absl::Status ToHome(const AccountId& account, Use use, const AccountId& parent = {});
  // Calls the oldest shard. This suits a question that every shard would answer alike.
  absl::Status ToOldest(Use use) { return ToHome({}, use); }
  // Calls the shard that the options name, or the only one. Otherwise it is an error.
  absl::Status ToOnlyShard(Use use);
  // Calls known servers in turn, standbys too, until one answers or `most_servers` have failed.
  absl::Status ToAnyServer(Use use, size_t most_servers = SIZE_MAX);
  // Calls each of ChosenShards, and starts over if a code moved meanwhile. `begin` runs before each
  // round, so that the caller can drop what it has gathered.
  absl::Status ToAll(absl::FunctionRef<void()> begin, Use use);
  // Sends a change of market to every shard, the oldest first. `use` gets the market version that
  // the change must follow, which is empty with one shard. It returns true if the shard had taken
  // the change before, and this function returns true if every shard had.
  absl::StatusOr<bool> ChangeMarket(
      const RequestId& id, absl::FunctionRef<void()> begin,
      absl::FunctionRef<absl::StatusOr<bool>(ServerChannel&, std::optional<uint64_t>)> use);

  // Runs `attempt`. In a cluster it repeats it after a transient error, for twice the time-out. A
  // call that fits none of the functions above uses those below, from inside `attempt`.
  absl::Status Retry(absl::FunctionRef<absl::Status()> attempt);
  bool stands_alone() const { return lone_server_ != nullptr; }
  // Returns the cluster's map, with the home of each of these accounts.
  absl::StatusOr<ClusterMap> Locate(std::span<const AccountId> accounts = {});
  // Asks just one server of a cluster, and so takes `kQuickTimeout` at most.
  absl::StatusOr<ClusterMap> LocateQuickly() { return LocateSome({}, 1); }
  // Returns the shard that the options name, or all shards if they name none.
  absl::StatusOr<std::vector<Shard>> ChosenShards(const ClusterMap& map) const;
  absl::Status OnPrimary(const Shard& shard, Use use);
  absl::StatusOr<Channel> ChannelTo(const std::string& address);
  // Forgets a failed server's channel, so that the next call to it connects at once.
  void Drop(const std::string& address);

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
  Channel lone_server_;  // It is null in a cluster, and is set before `discovered_`.

  std::shared_mutex mutex_;  // It guards the members below.
  KnownServers known_;
  absl::flat_hash_map<std::string, Channel> channels_;
  absl::flat_hash_map<AccountId, Channel> homes_;
};

}  // namespace plimsoll
