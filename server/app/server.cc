#include "plimsoll/server/app/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <sys/resource.h>

#include <chrono>
#include <limits>
#include <vector>

#include "plimsoll/server/api/gateway/gateway.h"
#include "plimsoll/server/api/grpc/accepted_sockets.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/api/http/monitor.h"
#include "plimsoll/server/api/http/peers.h"
#include "plimsoll/server/common/periodic.h"
#include "plimsoll/server/feed/subscription.h"

namespace plimsoll {
namespace {

constexpr int kMostThreads = 512;  // each open stream holds one
constexpr int kMostIdleThreads = 16;
constexpr int kLargestMessageBytes = 4 << 20;
constexpr int kHandshakeMilliseconds = 10'000;
constexpr size_t kUsualConnectionsPerAddress = 64;
constexpr size_t kSpareDescriptors = 256;
constexpr std::chrono::seconds kGracePeriod{2};
constexpr std::chrono::milliseconds kTimeToCancel{500};
constexpr std::chrono::milliseconds kHealthInterval{100};

absl::Status CheckExposure(const std::string& listen, const ServerOptions& options) {
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(listen));
  const bool guarded = !options.tls.certificate.empty() && !options.tokens.empty();
  if (address.IsLoopback() || guarded || options.allow_unauthenticated) return absl::OkStatus();
  return BadInput(
      "{} is not a loopback address, so it needs --tls-cert, --tls-key and --tokens; "
      "--allow-unauthenticated waives that",
      address.ToString());
}

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const TlsTexts& tls) {
  if (tls.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.authority.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.authority;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  return grpc::SslServerCredentials(options);
}

// Connections must not take the descriptors that the journal needs.
ConnectionLimits ConnectionLimitsOf(const ServerOptions& options, size_t most,
                                    size_t descriptors_each = 1) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const size_t room = std::max<size_t>(files.rlim_cur, 2 * kSpareDescriptors) - kSpareDescriptors;
  const size_t ways =
      1 + (options.gateway.listen.empty() ? 0 : 1) + (options.monitor.listen.empty() ? 0 : 1);
  const size_t in_all = std::min({most, options.max_connections, room / ways / descriptors_each});
  if (options.max_connections_per_address > 0) return {in_all, options.max_connections_per_address};
  return {in_all, options.tokens.empty() ? in_all : kUsualConnectionsPerAddress};
}

// Where every caller needs a certificate, the server shows the others its own.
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

}  // namespace

struct Server::Running {
  absl::Status StartGrpc(const TlsTexts& tls);
  void SetHealth(bool serving) const;

  Address address;
  std::unique_ptr<Gate> gate;
  std::unique_ptr<Metrics> metrics;
  std::unique_ptr<LimitFeed> feed;
  std::unique_ptr<Door> door;
  std::vector<std::unique_ptr<grpc::Service>> services;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor;
  std::unique_ptr<grpc::Server> server;
  AcceptedSockets sockets;
  std::unique_ptr<Listener> listener;
  std::unique_ptr<BinaryGateway> gateway;
  std::unique_ptr<Monitor> monitor;
  std::jthread watching_health;
};

absl::Status Server::Running::StartGrpc(const TlsTexts& tls) {
  services = NewServices(*door);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, CredentialsOf(tls));
  builder.SetMaxReceiveMessageSize(kLargestMessageBytes);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMostThreads);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
  // A client may ping as often as it likes, to learn soon of a server that has stalled.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  // A client that is only paused cannot answer gRPC's ping, which comes after two quiet hours.
  // TCP's keepalive finds one that has vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, std::numeric_limits<int>::max());
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, kMostIdleThreads);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostThreads));
  if (gate->asks_for_tokens()) {
    std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> factories;
    factories.push_back(door->limiter().NewInterceptorFactory());
    builder.experimental().SetInterceptorCreators(std::move(factories));
  }
  for (const auto& service : services) builder.RegisterService(service.get());
  server = builder.BuildAndStart();
  if (!server) return absl::UnavailableError("gRPC did not start");
  for (const char* name : {"Cluster", "Gateway", "Member", "Operator", "Risk"}) {
    server->GetHealthCheckService()->SetServingStatus(fmt::format("plimsoll.v1.{}Service", name),
                                                      true);
  }
  listener->Start([this](int socket) {
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
    connection.fd = socket;
    sockets.Add(socket);
    acceptor->HandleNewConnection(&connection);
  });
  return absl::OkStatus();
}

// The services that only answer questions go on.
void Server::Running::SetHealth(bool serving) const {
  for (const char* name : {"", "plimsoll.v1.GatewayService", "plimsoll.v1.OperatorService"})
    server->GetHealthCheckService()->SetServingStatus(name, serving);
}

absl::Status Server::CheckOptions(const ServerOptions& options) {
  PLIMSOLL_TRY(CheckFlags(options));
  PLIMSOLL_TRY(ReadTls(options.tls).status());
  PLIMSOLL_TRY(ReadTls(PeerTlsOf(options)).status());
  return options.tokens.empty() ? absl::OkStatus() : ReadTokens(options.tokens).status();
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(Book& book, const ServerOptions& options) {
  PLIMSOLL_TRY(CheckFlags(options));
  auto running = std::make_unique<Running>();
  PLIMSOLL_ASSIGN(const TlsTexts tls, ReadTls(options.tls));
  PLIMSOLL_ASSIGN(running->gate, Gate::Open(options.tokens, options.warn));
  PLIMSOLL_ASSIGN(const Address wanted, Address::Parse(options.listen));
  const ConnectionLimits limits = ConnectionLimitsOf(options, options.max_connections);
  PLIMSOLL_ASSIGN(running->listener, Listener::Open(wanted, limits));
  running->address = running->listener->address();

  const bool monitored = !options.monitor.listen.empty();
  if (monitored) running->metrics = std::make_unique<Metrics>();
  running->feed = std::make_unique<LimitFeed>(book, options.warn_at, monitored);
  const Backend backend{book, *running->gate, options.store, running->metrics.get(),
                        options.membership};
  running->door = std::make_unique<Door>(backend, running->feed.get());
  if (monitored) {
    std::shared_ptr<Peers> peers;
    if (options.membership != nullptr)
      peers = std::make_shared<Peers>(*options.membership, PeerTlsOf(options));
    PLIMSOLL_ASSIGN(running->monitor,
                    Monitor::Start(backend, *running->feed, std::move(peers), options.monitor, tls,
                                   ConnectionLimitsOf(options, Monitor::kMostConnections,
                                                      Monitor::kDescriptorsOfConnection)));
  }
  if (!options.gateway.listen.empty()) {
    PLIMSOLL_ASSIGN(running->gateway, BinaryGateway::Start(backend, options.gateway, tls, limits));
  }
  PLIMSOLL_TRY(running->StartGrpc(tls));
  const bool stands_alone = options.membership == nullptr;
  running->SetHealth(stands_alone);
  if (options.store != nullptr) {
    running->watching_health = Periodically(
        kHealthInterval,
        [backend, &all = *running, was = stands_alone](const std::stop_token& /*stop*/) mutable {
          const bool sound = backend.store->Status().fault.empty() && backend.CheckServing().ok();
          if (std::exchange(was, sound) != sound) all.SetHealth(sound);
        });
  }
  return std::make_unique<Server>(std::move(running));
}

Server::Server(std::unique_ptr<Running> running) : running_(std::move(running)) {}

Server::~Server() {
  running_->watching_health = {};
  running_->listener.reset();
  running_->gateway.reset();
  running_->feed->Close();
  running_->monitor.reset();
  running_->server->GetHealthCheckService()->Shutdown();
  const std::jthread cutting =
      Periodically(kGracePeriod + kTimeToCancel,
                   [this](const std::stop_token& /*stop*/) { running_->sockets.CutAll(); });
  running_->server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
}

std::string Server::gateway_address() const {
  return running_->gateway ? running_->gateway->address().ToString() : "";
}

std::string Server::monitor_url() const {
  return running_->monitor ? running_->monitor->url() : "";
}

std::string Server::address() const { return running_->address.ToString(); }

}  // namespace plimsoll
