#include "plimsoll/server/rpc/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>

#include <chrono>
#include <vector>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/server/rpc/services.h"

namespace plimsoll {
namespace {

constexpr int kMostThreads = 512;  // each open stream holds one
constexpr int kMostIdleThreads = 16;
constexpr std::chrono::seconds kGracePeriod{2};

}  // namespace

grpc::Status ToGrpc(const absl::Status& status) {
  // Clients take 8 KB of trailers, in which a byte outside ASCII counts three times.
  constexpr size_t kBudget = 6'000;
  if (status.ok()) return grpc::Status::OK;
  const std::string_view message = MessageOf(status);
  size_t fits = 0;
  for (size_t cost = 0; fits < message.size() && cost < kBudget; ++fits) {
    cost += message[fits] >= ' ' && message[fits] <= '~' && message[fits] != '%' ? 1 : 3;
  }
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(CutTo(message, fits)) + (fits < message.size() ? "..." : "")};
}

struct Server::Running {
  Address address;
  std::vector<std::unique_ptr<grpc::Service>> services;
  std::unique_ptr<grpc::Server> server;
};

absl::Status Server::CheckOptions(const ServerOptions& options) {
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(options.listen));
  if (address.IsLoopback() || options.allow_unauthenticated) return absl::OkStatus();
  return BadInput(
      "{} is not a loopback address, and anyone who reaches it could change the book; "
      "--allow-unauthenticated permits that",
      address.ToString());
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(Book& book, const ServerOptions& options) {
  PLIMSOLL_TRY(CheckOptions(options));
  auto running = std::make_unique<Running>();
  PLIMSOLL_ASSIGN(running->address, Address::Parse(options.listen));
  running->services.push_back(NewGatewayService(book));
  running->services.push_back(NewMemberService(book));
  running->services.push_back(NewOperatorService(book));

  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  // By default a second server could share the port, and each would grant the same room.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddListeningPort(running->address.ToString(), grpc::InsecureServerCredentials(),
                           &running->address.port);
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, kMostIdleThreads);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostThreads));
  for (const auto& service : running->services) builder.RegisterService(service.get());
  running->server = builder.BuildAndStart();
  if (!running->server) {
    return absl::UnavailableError(
        fmt::format("cannot listen on {}; is the port in use?", options.listen));
  }
  for (const char* name : {"Gateway", "Member", "Operator"}) {
    running->server->GetHealthCheckService()->SetServingStatus(
        fmt::format("plimsoll.v1.{}Service", name), true);
  }
  return std::make_unique<Server>(std::move(running));
}

Server::Server(std::unique_ptr<Running> running) : running_(std::move(running)) {}

Server::~Server() {
  running_->server->GetHealthCheckService()->Shutdown();
  running_->server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
}

std::string Server::address() const { return running_->address.ToString(); }

}  // namespace plimsoll
