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

  struct Line {
    std::string address;
    std::unique_ptr<GatewayConnection> connection;  // null until it is needed
    uint64_t next_tag = 1;
    bool used = false;  // since the last heartbeat
  };

  GatewayPool(ClientOptions options, std::shared_ptr<TlsContext> tls)
      : options_(std::move(options)), tls_(std::move(tls)) {}

  absl::Status Discover(const std::vector<Address>& servers);
  bool stands_alone() const { return alone_ != nullptr; }
  // The line lasts as long as the pool.
  absl::StatusOr<Line*> LineFor(const AccountId& account);
  absl::Status Reach(Line& line, Deadline deadline);
  // With the routes that lead there.
  void Drop(Line& line);
  // On each idle line. A failure only leaves the connecting to the next call.
  void Beat(std::chrono::milliseconds patience);

 private:
  Line& LineTo(const std::string& address);
  absl::Status Greet(Line& line, std::chrono::milliseconds timeout, bool cluster_only);
  absl::StatusOr<frames::Location> Locate(Line& line, const AccountId& account, Deadline deadline);

  const ClientOptions options_;
  const std::shared_ptr<TlsContext> tls_;
  std::map<std::string, Line> lines_;
  Line* alone_ = nullptr;
  KnownServers known_;
  absl::flat_hash_map<AccountId, Line*> routes_;
};

}  // namespace plimsoll
