// This file finds the servers. router_calls.cc sends a call to one shard or to all.

#include "plimsoll/clients/cpp/router.h"

#include <functional>
#include <thread>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/wire/cluster.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kLongestPauseToRoute{50};

absl::StatusOr<ClusterMap> AskForMap(ServerChannel& channel, std::span<const AccountId> accounts,
                                     std::chrono::milliseconds timeout) {
  v1::LocateRequest request;
  for (const AccountId& account : accounts) {
    // An invalid name is left out. No shard has it, and the call itself will report the error.
    const bool fit = CheckId("account", account.text()).ok();
    request.add_accounts(fit ? account.text() : "");
  }
  PLIMSOLL_ASSIGN(const auto response,
                  channel.Call(&ServerChannel::Cluster::Locate, request, {{timeout}}));
  ClusterMap map;
  PLIMSOLL_TRY(wire::Read(response, map));
  if (!map.shards.empty() && map.homes.size() != accounts.size())
    return absl::InternalError("the server did not place every account");
  return map;
}

// Turns a time-out into Unavailable, so that a silent server counts as one that is down.
absl::Status AsOutage(const absl::Status& status) {
  return absl::IsDeadlineExceeded(status) ? absl::UnavailableError(status.message()) : status;
}

}  // namespace

absl::StatusOr<std::shared_ptr<Router>> Router::Open(std::string_view addresses,
                                                     const ClientOptions& options) {
  PLIMSOLL_ASSIGN(Destination destination, ReadDestination(addresses, options));
  auto router = std::make_shared<Router>(options, std::move(destination));
  // A caller that is over its rate has been let in, and the first call finds out the rest.
  if (absl::Status found = router->Discover(); !found.ok() && !absl::IsResourceExhausted(found))
    return found;
  return router;
}

absl::Status Router::Discover() {
  if (discovered_) return absl::OkStatus();
  const std::scoped_lock lock(discovering_);
  if (discovered_) return absl::OkStatus();
  return FindFirstServer(
      destination_.servers, options_.timeout, std::bind_front(&Router::Probe, this),
      SlowIf::kDeadlineExceeded, [](const absl::Status& status) {
        return absl::IsResourceExhausted(status) || absl::IsUnauthenticated(status);
      });
}

absl::Status Router::Probe(const std::string& address, std::chrono::milliseconds timeout,
                           bool cluster_only) {
  const auto channel = std::make_shared<ServerChannel>(address, options_, destination_.tls, false);
  absl::StatusOr<ClusterMap> map = AskForMap(*channel, {}, timeout);
  if (absl::IsUnimplemented(map.status())) {
    PLIMSOLL_TRY(
        channel->Call(&ServerChannel::Gateway::Ping, v1::PingRequest(), {{timeout}}).status());
    map = ClusterMap();
  }
  if (!map.ok()) {
    const std::scoped_lock lock(mutex_);
    known_.Add(address);
    known_.NoteFailure(address);
    return map.status();
  }
  if (map->shards.empty()) {
    if (cluster_only) return absl::UnavailableError("an earlier server comes first");
    lone_server_ = channel;
  } else {
    Learn(*map);
    const std::scoped_lock lock(mutex_);
    for (const Address& server : destination_.servers) known_.Add(server.ToString());
  }
  discovered_ = true;
  return absl::OkStatus();
}

void Router::Learn(const ClusterMap& map) {
  const std::scoped_lock lock(mutex_);
  for (const Shard& shard : map.shards) {
    for (const ServerPlace& server : shard.servers) known_.Add(server.address);
  }
}

absl::Status Router::Retry(absl::FunctionRef<absl::Status()> attempt) {
  PLIMSOLL_TRY(Discover());
  absl::Status status = attempt();
  if (stands_alone() || !IsTransient(status)) return status;
  const auto end = std::chrono::steady_clock::now() + (2 * options_.timeout);
  for (std::chrono::milliseconds pause{};
       IsTransient(status) && std::chrono::steady_clock::now() < end;
       pause = std::min((2 * pause) + std::chrono::milliseconds(2), kLongestPauseToRoute)) {
    std::this_thread::sleep_for(pause);
    status = attempt();
  }
  return status;
}

absl::StatusOr<Router::Channel> Router::ChannelTo(const std::string& address) {
  if (stands_alone()) return lone_server_;
  const std::scoped_lock lock(mutex_);
  if (const auto found = channels_.find(address); found != channels_.end()) return found->second;
  PLIMSOLL_TRY(ReadServer(address, options_).status());
  return channels_[address] =
             std::make_shared<ServerChannel>(address, options_, destination_.tls, true);
}

void Router::Drop(const std::string& address) {
  const std::scoped_lock lock(mutex_);
  known_.NoteFailure(address);
  if (const auto dropped = channels_.extract(address)) dropped.mapped()->is_reachable = false;
}

absl::Status Router::ToAnyServer(Use use, size_t most_servers) {
  PLIMSOLL_TRY(Discover());
  if (stands_alone()) return use(*lone_server_);
  std::unique_lock lock(mutex_);
  std::vector<std::string> addresses = known_.InOrderToAsk();
  lock.unlock();
  addresses.resize(std::min(addresses.size(), most_servers));
  Faults faults;
  for (const std::string& address : addresses) {
    PLIMSOLL_ASSIGN(const Channel channel, ChannelTo(address));
    absl::Status status = AsOutage(use(*channel));
    if (!IsTransient(status)) return status;
    Drop(address);
    faults.Add(status);
  }
  return At("no server answers", faults.ToStatus());
}

absl::StatusOr<ClusterMap> Router::LocateSome(std::span<const AccountId> accounts,
                                              size_t most_servers) {
  ClusterMap map;
  const auto ask = [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(map, AskForMap(channel, accounts, kQuickTimeout));
    return map.shards.empty()
               ? absl::UnavailableError(channel.address() + ": is not in the cluster")
               : absl::OkStatus();
  };
  PLIMSOLL_TRY(ToAnyServer(ask, most_servers));
  Learn(map);
  return map;
}

absl::StatusOr<ClusterMap> Router::Locate(std::span<const AccountId> accounts) {
  if (stands_alone())
    return ClusterMap{{{.primary = {lone_server_->address()}}},
                      {accounts.size(), ClusterMap::Home()}};
  const auto next = [&] {
    const auto some = accounts.first(std::min(accounts.size(), ClusterMap::kMostAccounts));
    accounts = accounts.subspan(some.size());
    return LocateSome(some);
  };
  PLIMSOLL_ASSIGN(ClusterMap map, next());
  while (!accounts.empty()) {
    PLIMSOLL_ASSIGN(const ClusterMap more, next());
    if (!HaveSameShards(map, more)) return absl::UnavailableError("the shards are changing");
    map.homes.insert(map.homes.end(), more.homes.begin(), more.homes.end());
  }
  return map;
}

absl::Status Router::Try(ServerChannel& channel, Use use) {
  absl::Status status = use(channel);
  if (IsTransient(status) || absl::IsDeadlineExceeded(status)) {
    channel.is_reachable = false;
    const std::scoped_lock lock(mutex_);
    known_.NoteFailure(channel.address());
  }
  return status;
}

absl::Status Router::OnPrimary(const Shard& shard, Use use) {
  if (stands_alone()) return use(*lone_server_);
  if (shard.primary.address.empty())
    return absl::UnavailableError(fmt::format("shard {} has no primary", shard.name));
  PLIMSOLL_ASSIGN(const Channel channel, ChannelTo(shard.primary.address));
  if (!channel->is_reachable) {
    const absl::Status serves =
        AsOutage(channel->Call(&ServerChannel::Gateway::Ping, v1::PingRequest(), {{kQuickTimeout}})
                     .status());
    if (IsTransient(serves)) Drop(channel->address());
    PLIMSOLL_TRY(At("shard " + shard.name, serves));
    channel->is_reachable = true;
  }
  return Try(*channel, use);
}

}  // namespace plimsoll
