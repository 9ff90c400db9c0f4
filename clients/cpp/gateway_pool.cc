#include "plimsoll/clients/cpp/gateway_pool.h"

#include <functional>
#include <sstream>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// The routes are bounded, since the name of an account that is not open gets a route too.
constexpr size_t kMostRoutes = 2'000'000;

GatewayPool::Deadline After(std::chrono::milliseconds time) {
  return std::chrono::steady_clock::now() + time;
}

absl::StatusOr<frames::Body> AskOn(GatewayPool::Endpoint& endpoint, const frames::Body& request,
                                   GatewayPool::Deadline deadline) {
  const uint64_t tag = endpoint.next_tag++;
  std::string bytes;
  PLIMSOLL_TRY(frames::Append(request, tag, bytes));
  PLIMSOLL_TRY(endpoint.connection->Send(bytes, deadline));
  frames::Body answer;
  PLIMSOLL_TRY(endpoint.connection->Receive(tag, answer, deadline));
  if (const auto* failure = std::get_if<frames::Failure>(&answer)) return failure->ToStatus();
  return answer;
}

bool IsSharedMemory(const std::string& address) {
  return address.starts_with(kSharedMemoryPrefix) && !Address::Parse(address).ok();
}

}  // namespace

absl::Status GatewayPool::Discover(const std::vector<Address>& servers) {
  for (const Address& server : servers) known_.Add(server.ToString());
  return FindFirstServer(servers, options_.timeout, std::bind_front(&GatewayPool::Probe, this),
                         SlowIf::kTimeIsUp, [](const absl::Status& status) {
                           return absl::IsUnauthenticated(status) ||
                                  absl::IsPermissionDenied(status);
                         });
}

absl::Status GatewayPool::Probe(const std::string& address, std::chrono::milliseconds timeout,
                                bool cluster_only) {
  Endpoint& endpoint = EndpointAt(address);
  const Deadline deadline = After(timeout);
  absl::StatusOr<frames::Location> location = Locate(endpoint, {}, deadline);
  if (absl::IsInvalidArgument(location.status()) && endpoint.connection) {
    // A release from before clusters ends the connection on that frame.
    endpoint.connection.reset();
    const absl::Status reached = EnsureConnected(endpoint, deadline);
    location = reached.ok() ? absl::StatusOr<frames::Location>(frames::Location()) : reached;
  }
  if (location.ok() && location->servers.empty() && cluster_only)
    location = absl::UnavailableError("an earlier server comes first");
  if (!location.ok()) {
    Drop(endpoint);
  } else if (location->servers.empty()) {
    lone_server_ = &endpoint;
  }
  return At(endpoint.address, location.status());
}

absl::StatusOr<frames::Location> GatewayPool::Locate(Endpoint& endpoint, const AccountId& account,
                                                     Deadline deadline) {
  PLIMSOLL_TRY(EnsureConnected(endpoint, deadline));
  // An invalid name is left out. No shard has it, and the command itself will report the error.
  const bool fit = CheckId("account", account.text()).ok();
  PLIMSOLL_ASSIGN(const frames::Body answer,
                  AskOn(endpoint, frames::Locate{fit ? account : AccountId()}, deadline));
  const auto* location = std::get_if<frames::Location>(&answer);
  if (location == nullptr) return absl::InternalError("the server sent no location");
  std::istringstream list(location->servers);
  for (std::string address; std::getline(list, address, ',');) {
    if (!IsSharedMemory(address)) known_.Add(address);
  }
  frames::Location found = *location;
  if (IsSharedMemory(found.primary)) found.primary = endpoint.address;
  return found;
}

GatewayPool::Endpoint& GatewayPool::EndpointAt(const std::string& address) {
  Endpoint& endpoint = endpoints_[address];
  endpoint.address = address;
  return endpoint;
}

absl::StatusOr<GatewayPool::Endpoint*> GatewayPool::EndpointFor(const AccountId& account) {
  if (lone_server_ != nullptr) return lone_server_;
  if (const auto found = routes_.find(account); found != routes_.end()) return found->second;
  Faults faults;
  std::vector<std::string> to_ask = known_.InOrderToAsk();
  std::ranges::stable_partition(to_ask, IsSharedMemory);
  for (const std::string& address : to_ask) {
    Endpoint& asked = EndpointAt(address);
    const absl::StatusOr<frames::Location> location = Locate(asked, account, After(kQuickTimeout));
    // The primary may be behind the next shared memory, which only that server can say.
    if (location.ok() && IsSharedMemory(address) && location->primary != address &&
        &address != &to_ask.back())
      continue;
    if (location.ok() && !location->primary.empty()) {
      if (routes_.size() >= kMostRoutes) routes_.clear();
      return routes_[account] = &EndpointAt(location->primary);
    }
    if (location.ok())
      return absl::UnavailableError("the account's shard has no primary with a gateway");
    Drop(asked);
    if (!absl::IsUnavailable(location.status())) return At(address, location.status());
    faults.Add(At(address, location.status()));
  }
  return At("no server answers", faults.ToStatus());
}

absl::Status GatewayPool::EnsureConnected(Endpoint& endpoint, Deadline deadline) {
  endpoint.used = true;
  if (endpoint.connection) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Address server,
                  ReadServer(endpoint.address, options_, Address::ParseGateway));
  auto opened = std::make_unique<GatewayConnection>(tls_, options_.spins);
  PLIMSOLL_TRY(opened->Open(server, options_.token, deadline));
  // Even with no name, the frame tells the server that this client can read a fill's flag.
  const absl::Status named =
      opened->NameSession({options_.session, options_.cancel_on_disconnect}, deadline);
  if (absl::IsInvalidArgument(named) && options_.session.empty()) {
    // A release from before sessions has ended the connection on that frame.
    opened = std::make_unique<GatewayConnection>(tls_, options_.spins);
    PLIMSOLL_TRY(opened->Open(server, options_.token, deadline));
  } else {
    PLIMSOLL_TRY(named);
  }
  endpoint.connection = std::move(opened);
  return absl::OkStatus();
}

void GatewayPool::Drop(Endpoint& endpoint) {
  if (endpoint.connection) ++lost_connections_;
  endpoint.connection.reset();
  known_.NoteFailure(endpoint.address);
  absl::erase_if(routes_, [&](const auto& route) { return route.second == &endpoint; });
}

void GatewayPool::SendHeartbeats(std::chrono::milliseconds timeout) {
  for (auto& [address, endpoint] : endpoints_) {
    if (std::exchange(endpoint.used, false) || !endpoint.connection) continue;
    // A gateway that serves none of our accounts is closed, so that waiting for its heartbeat
    // cannot hold up orders to the others. That is not done if it would cancel the session's
    // orders.
    if (lone_server_ == nullptr && !options_.cancel_on_disconnect &&
        std::ranges::none_of(
            routes_, [own = &endpoint](const auto& route) { return route.second == own; })) {
      endpoint.connection.reset();
    } else if (!AskOn(endpoint, frames::Heartbeat(), After(timeout)).ok()) {
      Drop(endpoint);
    }
  }
}

void GatewayPool::StayPresent() {
  if (!options_.cancel_on_disconnect) return;
  for (const std::string& address :
       stands_alone() ? std::vector{lone_server_->address} : known_.InOrderToAsk()) {
    Endpoint& endpoint = EndpointAt(address);
    if (endpoint.presence == nullptr && endpoint.connection == nullptr) {
      const absl::StatusOr<Address> server = ReadServer(address, options_, Address::ParseGateway);
      if (server.ok())
        endpoint.presence =
            std::make_unique<SessionPresence>(*server, options_, tls_, lost_connections_);
    }
    if (endpoint.presence != nullptr) endpoint.presence->SetWanted(endpoint.connection == nullptr);
  }
}

}  // namespace plimsoll
