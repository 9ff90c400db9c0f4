#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>

#include "plimsoll/clients/cpp/gateway_connection.h"
#include "plimsoll/clients/cpp/known_servers.h"
#include "plimsoll/clients/cpp/session_presence.h"

namespace plimsoll {

// Holds a GatewayClient's connections, and knows which gateway serves each account. It is not
// thread-safe.
class GatewayPool {
 public:
  using Deadline = GatewayConnection::Deadline;

  struct Endpoint {
    std::string address;
    std::unique_ptr<GatewayConnection> connection;  // It is null while not connected.
    uint64_t next_tag = 1;
    bool used = false;  // It is true if the endpoint was used since the last heartbeat.
    std::unique_ptr<SessionPresence> presence;
  };

  GatewayPool(ClientOptions options, std::shared_ptr<TlsContext> tls)
      : options_(std::move(options)), tls_(std::move(tls)) {}

  // Finds the first of these servers that answers. Call it before anything else.
  absl::Status Discover(const std::vector<Address>& servers);
  bool stands_alone() const { return lone_server_ != nullptr; }
  // Returns the gateway that serves the account. The pointer is valid as long as the pool.
  absl::StatusOr<Endpoint*> EndpointFor(const AccountId& account);
  absl::Status EnsureConnected(Endpoint& endpoint, Deadline deadline);
  // Closes the connection, and forgets which accounts the gateway serves.
  void Drop(Endpoint& endpoint);
  // Sends a heartbeat on each idle connection. One that fails is dropped, and the next call that
  // needs it connects again.
  void SendHeartbeats(std::chrono::milliseconds timeout);
  // For a session that cancels on disconnect, keeps in touch with the servers that have no
  // connection.
  void StayPresent();
  uint64_t lost_connections() const { return lost_connections_; }  // Any thread may call this.

 private:
  Endpoint& EndpointAt(const std::string& address);
  absl::Status Probe(const std::string& address, std::chrono::milliseconds timeout,
                     bool cluster_only);
  absl::StatusOr<frames::Location> Locate(Endpoint& endpoint, const AccountId& account,
                                          Deadline deadline);

  const ClientOptions options_;
  const std::shared_ptr<TlsContext> tls_;
  std::atomic<uint64_t> lost_connections_ = 0;  // The endpoints' threads use it, so it comes first.
  std::map<std::string, Endpoint> endpoints_;
  Endpoint* lone_server_ = nullptr;
  KnownServers known_;
  absl::flat_hash_map<AccountId, Endpoint*> routes_;
};

}  // namespace plimsoll
