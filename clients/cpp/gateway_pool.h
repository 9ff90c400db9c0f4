#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>

#include "plimsoll/clients/cpp/gateway_connection.h"
#include "plimsoll/clients/cpp/known_servers.h"

namespace plimsoll {

// A client's connections to gateways, and which has each account. Not thread-safe.
class GatewayPool {
 public:
  using Deadline = GatewayConnection::Deadline;

  struct Endpoint {
    std::string address;
    std::unique_ptr<GatewayConnection> connection;  // null until it is needed
    uint64_t next_tag = 1;
    bool used = false;  // since the last heartbeat
  };

  GatewayPool(ClientOptions options, std::shared_ptr<TlsContext> tls)
      : options_(std::move(options)), tls_(std::move(tls)) {}

  absl::Status Discover(const std::vector<Address>& servers);
  bool stands_alone() const { return lone_server_ != nullptr; }
  // The endpoint lasts as long as the pool.
  absl::StatusOr<Endpoint*> EndpointFor(const AccountId& account);
  absl::Status EnsureConnected(Endpoint& endpoint, Deadline deadline);
  // With the routes that lead there.
  void Drop(Endpoint& endpoint);
  // On each idle endpoint. A failure only leaves the connecting to the next call.
  void SendHeartbeats(std::chrono::milliseconds timeout);

 private:
  Endpoint& EndpointAt(const std::string& address);
  absl::Status Probe(const std::string& address, std::chrono::milliseconds timeout,
                     bool cluster_only);
  absl::StatusOr<frames::Location> Locate(Endpoint& endpoint, const AccountId& account,
                                          Deadline deadline);

  const ClientOptions options_;
  const std::shared_ptr<TlsContext> tls_;
  std::map<std::string, Endpoint> endpoints_;
  Endpoint* lone_server_ = nullptr;
  KnownServers known_;
  absl::flat_hash_map<AccountId, Endpoint*> routes_;
};

}  // namespace plimsoll
