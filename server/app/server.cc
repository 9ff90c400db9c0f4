#include "plimsoll/server/app/server.h"

#include <sys/resource.h>

#include <chrono>

#include "plimsoll/server/api/commands/session_keeper.h"
#include "plimsoll/server/api/gateway/gateway.h"
#include "plimsoll/server/api/grpc/grpc_server.h"
#include "plimsoll/server/api/http/monitor.h"
#include "plimsoll/server/app/peer_clients.h"
#include "plimsoll/server/common/periodic.h"
#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

constexpr size_t kUsualConnectionsPerAddress = 64;
constexpr size_t kSpareDescriptors = 256;
constexpr std::chrono::milliseconds kHealthInterval{100};
constexpr std::chrono::milliseconds kClockInterval{100};

absl::Status CheckExposure(const std::string& listen, const ServerOptions& options) {
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(listen));
  const bool guarded = !options.tls.certificate.empty() && !options.tokens.empty();
  if (address.IsLoopback() || guarded || options.allow_unauthenticated) return absl::OkStatus();
  return BadInput(
      "{} is not a loopback address, so it needs --tls-cert, --tls-key and --tokens; "
      "--allow-unauthenticated waives that",
      address.ToString());
}

// Connections must not take the descriptors that the journal needs.
ConnectionLimits ConnectionLimitsOf(const ServerOptions& options, size_t most,
                                    size_t descriptors_each = 1) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const size_t room = std::max<size_t>(files.rlim_cur, 2 * kSpareDescriptors) - kSpareDescriptors;
  const size_t listeners = 1 + (options.gateway.listen.empty() ? 0 : 1) +
                           (options.gateway.shared_memory.empty() ? 0 : 1) +
                           (options.monitor.listen.empty() ? 0 : 1);
  const size_t in_all =
      std::min({most, options.max_connections, room / listeners / descriptors_each});
  if (options.max_connections_per_address > 0) return {in_all, options.max_connections_per_address};
  return {in_all, options.tokens.empty() ? in_all : kUsualConnectionsPerAddress};
}

// Returns the TLS files with which the monitor calls the cluster's other servers. If callers need a
// certificate, it shows this server's own.
TlsFiles PeerTlsOf(const ServerOptions& options) {
  const TlsFiles& own = options.tls;
  TlsFiles files = own.authority.empty() ? TlsFiles() : own;
  files.authority =
      options.monitor.peer_authority.empty() ? own.certificate : options.monitor.peer_authority;
  return files;
}

absl::Status CheckFlags(const ServerOptions& options) {
  PLIMSOLL_TRY(At("--listen", CheckExposure(options.listen, options)));
  if (!options.gateway.listen.empty())
    PLIMSOLL_TRY(At("--gateway", CheckExposure(options.gateway.listen, options)));
  if (!options.monitor.listen.empty())
    PLIMSOLL_TRY(At("--http", CheckExposure(options.monitor.listen, options)));
  PLIMSOLL_TRY(BinaryGateway::CheckOptions(options.gateway));
  PLIMSOLL_TRY(Monitor::CheckOptions(options.monitor));
  if (!options.tls.authority.empty() && options.tls.certificate.empty()) {
    return BadInput("--tls-client-ca needs --tls-cert and --tls-key");
  }
  return At("--warn-at", CheckWarningLevels(options.warn_at));
}

absl::StatusOr<ServerAccess> ReadAccess(const ServerOptions& options) {
  PLIMSOLL_TRY(CheckFlags(options));
  ServerAccess access;
  PLIMSOLL_ASSIGN(access.tls, ReadTls(options.tls));
  PLIMSOLL_ASSIGN(access.authenticator, Authenticator::Open(options.tokens, options.warn));
  return access;
}

// Does what falls due with no command. A standby only follows its primary, so it makes no calls.
void KeepTime(const Backend& backend) {
  if (backend.CheckServing().ok()) {
    backend.book.SetTime(UtcNow());
    backend.book.ReviewCalls();
  }
  backend.sessions->Step();
}

}  // namespace

struct Server::Running {
  // This also runs if the start fails, when some members are still null.
  ~Running() {
    if (sessions != nullptr) sessions->Stop();
    keeping_time = {};
    watching_health = {};
    listener.reset();
    gateway.reset();
    // This ends the watches, which would hold up the monitor and gRPC as they stop.
    if (feed != nullptr) feed->Close();
    monitor.reset();
    grpc.reset();
  }

  Address address;
  std::shared_ptr<Authenticator> authenticator;
  std::unique_ptr<Metrics> metrics;
  std::unique_ptr<LimitFeed> feed;
  std::unique_ptr<SessionKeeper> sessions;
  std::unique_ptr<GrpcServer> grpc;
  std::unique_ptr<Listener> listener;  // It accepts the connections for `grpc`.
  std::unique_ptr<BinaryGateway> gateway;
  std::unique_ptr<Monitor> monitor;
  std::jthread watching_health;
  std::jthread keeping_time;
};

absl::StatusOr<ServerAccess> Server::CheckOptions(const ServerOptions& options) {
  PLIMSOLL_ASSIGN(ServerAccess access, ReadAccess(options));
  // Only this first check reads the peers' authority. A server that rejoins its shard must not wait
  // for a file that it may never use.
  PLIMSOLL_TRY(ReadTls({.authority = options.monitor.peer_authority}).status());
  return access;
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(Book& book, const ServerOptions& options) {
  PLIMSOLL_ASSIGN(const ServerAccess access, ReadAccess(options));
  return Start(book, options, access);
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(Book& book, const ServerOptions& options,
                                                      const ServerAccess& access) {
  auto running = std::make_unique<Running>();
  running->authenticator = access.authenticator;
  PLIMSOLL_ASSIGN(const Address wanted, Address::Parse(options.listen));
  const ConnectionLimits limits = ConnectionLimitsOf(options, options.max_connections);
  PLIMSOLL_ASSIGN(running->listener, Listener::Open(wanted, limits));
  running->address = running->listener->address();

  const bool monitored = !options.monitor.listen.empty();
  if (monitored) running->metrics = std::make_unique<Metrics>();
  running->feed = std::make_unique<LimitFeed>(book, options.warn_at, monitored);
  running->sessions =
      std::make_unique<SessionKeeper>(book, options.membership, options.session_grace);
  const Backend backend{book,
                        *running->authenticator,
                        options.store,
                        running->metrics.get(),
                        options.membership,
                        running->feed.get(),
                        running->sessions.get()};
  KeepTime(backend);
  running->keeping_time = Periodically(
      kClockInterval, [backend](const std::stop_token& /*stop*/) { KeepTime(backend); });
  if (monitored) {
    std::shared_ptr<Peers> peers;
    if (options.membership != nullptr)
      peers = NewPeerClients(*options.membership, PeerTlsOf(options));
    PLIMSOLL_ASSIGN(running->monitor,
                    Monitor::Start(backend, std::move(peers), options.monitor, access.tls,
                                   ConnectionLimitsOf(options, Monitor::kMostConnections,
                                                      Monitor::kDescriptorsOfConnection)));
  }
  if (options.gateway.is_on()) {
    PLIMSOLL_ASSIGN(running->gateway,
                    BinaryGateway::Start(backend, options.gateway, access.tls, limits));
  }
  PLIMSOLL_ASSIGN(running->grpc, GrpcServer::Start(backend, access.tls));
  const bool stands_alone = options.membership == nullptr;
  running->grpc->SetHealth(stands_alone);
  running->listener->Start(std::bind_front(&GrpcServer::Accept, running->grpc.get()));
  if (options.store != nullptr) {
    running->watching_health =
        Periodically(kHealthInterval, [backend, &grpc = *running->grpc, was = stands_alone](
                                          const std::stop_token& /*stop*/) mutable {
          const bool sound = backend.store->Status().fault.empty() && backend.CheckServing().ok();
          if (std::exchange(was, sound) != sound) grpc.SetHealth(sound);
        });
  }
  return std::make_unique<Server>(std::move(running));
}

Server::Server(std::unique_ptr<Running> running) : running_(std::move(running)) {}

Server::~Server() = default;

std::string Server::gateway_address() const {
  return running_->gateway ? running_->gateway->tcp_address() : "";
}

std::string Server::shared_memory_address() const {
  return running_->gateway ? running_->gateway->shared_memory_address() : "";
}

std::string Server::monitor_url() const {
  return running_->monitor ? running_->monitor->url() : "";
}

std::string Server::address() const { return running_->address.ToString(); }

}  // namespace plimsoll
