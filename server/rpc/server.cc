#include "plimsoll/server/rpc/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <sys/resource.h>

#include <chrono>
#include <vector>

#include "plimsoll/server/gateway/gateway.h"
#include "plimsoll/server/rpc/services.h"

namespace plimsoll {
namespace {

constexpr int kMostThreads = 512;  // each open stream holds one
constexpr int kMostIdleThreads = 16;
constexpr int kLargestMessageBytes = 4 << 20;
constexpr int kHandshakeMilliseconds = 10'000;
constexpr size_t kUsualConnectionsPerAddress = 64;
constexpr size_t kSpareDescriptors = 256;
constexpr std::chrono::seconds kGracePeriod{2};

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
ConnectionLimits ConnectionLimitsOf(const ServerOptions& options) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const size_t room = std::max<size_t>(files.rlim_cur, 2 * kSpareDescriptors) - kSpareDescriptors;
  const size_t in_all =
      std::min(options.max_connections, options.gateway.listen.empty() ? room : room / 2);
  if (options.max_connections_per_address > 0) return {in_all, options.max_connections_per_address};
  return {in_all, options.tokens.empty() ? in_all : kUsualConnectionsPerAddress};
}

}  // namespace

struct Server::Running {
  Address address;
  std::unique_ptr<Gate> gate;
  std::unique_ptr<Door> door;
  std::vector<std::unique_ptr<grpc::Service>> services;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor;
  std::unique_ptr<grpc::Server> server;
  std::unique_ptr<Listener> listener;
  std::unique_ptr<BinaryGateway> gateway;
};

absl::Status Server::CheckOptions(const ServerOptions& options) {
  PLIMSOLL_TRY(At("--listen", CheckExposure(options.listen, options)));
  if (!options.gateway.listen.empty())
    PLIMSOLL_TRY(At("--gateway", CheckExposure(options.gateway.listen, options)));
  PLIMSOLL_TRY(BinaryGateway::CheckOptions(options.gateway));
  if (!options.tls.authority.empty() && options.tls.certificate.empty()) {
    return BadInput("--tls-client-ca needs --tls-cert and --tls-key");
  }
  PLIMSOLL_TRY(ReadTls(options.tls).status());
  return options.tokens.empty() ? absl::OkStatus() : ReadTokens(options.tokens).status();
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(Book& book, const ServerOptions& options) {
  PLIMSOLL_TRY(CheckOptions(options));
  auto running = std::make_unique<Running>();
  PLIMSOLL_ASSIGN(const TlsTexts tls, ReadTls(options.tls));
  PLIMSOLL_ASSIGN(const Address wanted, Address::Parse(options.listen));
  PLIMSOLL_ASSIGN(running->listener, Listener::Open(wanted, ConnectionLimitsOf(options)));
  running->address = running->listener->address();
  PLIMSOLL_ASSIGN(running->gate, Gate::Open(options.tokens, options.warn));
  running->door = std::make_unique<Door>(book, options.store, *running->gate);
  running->services = NewServices(*running->door);
  if (!options.gateway.listen.empty()) {
    PLIMSOLL_ASSIGN(running->gateway,
                    BinaryGateway::Start(book, *running->gate, options.store, options.gateway, tls,
                                         ConnectionLimitsOf(options)));
  }

  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  running->acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, CredentialsOf(tls));
  builder.SetMaxReceiveMessageSize(kLargestMessageBytes);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMostThreads);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, kMostIdleThreads);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostThreads));
  if (running->gate->asks_for_tokens()) {
    std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> ushers;
    ushers.push_back(running->door->seats().NewUsher());
    builder.experimental().SetInterceptorCreators(std::move(ushers));
  }
  for (const auto& service : running->services) builder.RegisterService(service.get());
  running->server = builder.BuildAndStart();
  if (!running->server) return absl::UnavailableError("gRPC did not start");
  for (const char* name : {"Gateway", "Member", "Operator"}) {
    running->server->GetHealthCheckService()->SetServingStatus(
        fmt::format("plimsoll.v1.{}Service", name), true);
  }
  running->listener->Start([&acceptor = *running->acceptor](int socket) {
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
    connection.fd = socket;
    acceptor.HandleNewConnection(&connection);
  });
  return std::make_unique<Server>(std::move(running));
}

Server::Server(std::unique_ptr<Running> running) : running_(std::move(running)) {}

Server::~Server() {
  running_->listener.reset();
  running_->gateway.reset();
  running_->server->GetHealthCheckService()->Shutdown();
  running_->server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
}

std::string Server::gateway_address() const {
  return running_->gateway ? running_->gateway->address().ToString() : "";
}

std::string Server::address() const { return running_->address.ToString(); }

}  // namespace plimsoll
