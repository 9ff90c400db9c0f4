#include "plimsoll/server/api/grpc/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>

#include <chrono>
#include <limits>
#include <vector>

#include "plimsoll/server/api/grpc/accepted_sockets.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

constexpr int kMostThreads = 512;  // Each open stream holds one.
constexpr int kMostIdleThreads = 16;
constexpr int kLargestMessageBytes = 4 << 20;
constexpr int kHandshakeMilliseconds = 10'000;
constexpr std::chrono::seconds kGracePeriod{2};
constexpr std::chrono::milliseconds kTimeToCancel{500};

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const TlsTexts& tls) {
  if (tls.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.authority.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.authority;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  return grpc::SslServerCredentials(options);
}

void SetLimits(grpc::ServerBuilder& builder) {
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
}

}  // namespace

struct GrpcServer::State {
  explicit State(const Backend& backend) : dispatcher(backend) {}

  GrpcDispatcher dispatcher;
  std::vector<std::unique_ptr<grpc::Service>> services = NewServices(dispatcher);
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor;
  std::unique_ptr<grpc::Server> server;
  AcceptedSockets sockets;
};

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(const Backend& backend,
                                                              const TlsTexts& tls) {
  auto started = std::make_unique<GrpcServer>(backend);
  State& state = *started->state_;
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  state.acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, CredentialsOf(tls));
  SetLimits(builder);
  if (backend.authenticator.asks_for_tokens()) {
    std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> factories;
    factories.push_back(state.dispatcher.limiter().NewInterceptorFactory());
    builder.experimental().SetInterceptorCreators(std::move(factories));
  }
  for (const auto& service : state.services) builder.RegisterService(service.get());
  state.server = builder.BuildAndStart();
  if (!state.server) return absl::UnavailableError("gRPC did not start");
  for (const char* name : {"Cluster", "Gateway", "Member", "Operator", "Risk"}) {
    state.server->GetHealthCheckService()->SetServingStatus(
        fmt::format("plimsoll.v1.{}Service", name), true);
  }
  return started;
}

GrpcServer::GrpcServer(const Backend& backend) : state_(std::make_unique<State>(backend)) {}

GrpcServer::~GrpcServer() {
  if (!state_->server) return;
  state_->server->GetHealthCheckService()->Shutdown();
  const std::jthread cutting =
      Periodically(kGracePeriod + kTimeToCancel,
                   [this](const std::stop_token& /*stop*/) { state_->sockets.CutAll(); });
  state_->server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
}

void GrpcServer::Accept(int socket) {
  grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
  connection.fd = socket;
  state_->sockets.Add(socket);
  state_->acceptor->HandleNewConnection(&connection);
}

void GrpcServer::SetHealth(bool serving) {
  for (const char* name : {"", "plimsoll.v1.GatewayService", "plimsoll.v1.OperatorService"})
    state_->server->GetHealthCheckService()->SetServingStatus(name, serving);
}

}  // namespace plimsoll
