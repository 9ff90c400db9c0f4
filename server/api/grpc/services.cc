#include "plimsoll/server/api/grpc/services.h"

#include <grpcpp/support/method_handler.h>

#include <deque>

#include "plimsoll/server/api/grpc/answer.h"
#include "plimsoll/server/api/grpc/batches.h"
#include "plimsoll/server/api/grpc/price_feed.h"
#include "plimsoll/server/api/grpc/streams.h"
#include "plimsoll/v1/cluster.grpc.pb.h"
#include "plimsoll/v1/gateway.grpc.pb.h"
#include "plimsoll/v1/member.grpc.pb.h"
#include "plimsoll/v1/operator.grpc.pb.h"
#include "plimsoll/v1/risk.grpc.pb.h"

namespace plimsoll {
namespace {

namespace rpc = grpc::internal;
using grpc::ServerContext;

// Serves one call. `source` is a request or a stream of them, and `sink` a response or a stream.
template <const auto& kRow, typename Source, typename Sink>
grpc::Status ServeCall(GrpcDispatcher* dispatcher, ServerContext* context, Source* source,
                       Sink* sink) {
  return dispatcher->Dispatch(kRow, *context, [&](const GrpcCall& call) {
    if constexpr (HasHandler<kRow>) {
      const ResultOf<kRow> result = ReadAndRun<kRow>(call, *source);
      if (!result.ok()) return result.status();
      if constexpr (kRow.wait == JournalWait::kYes) PLIMSOLL_TRY(call.AwaitJournal());
      WriteResult(*result, *sink);
      return absl::OkStatus();
    } else {
      static_assert(kRow.wait != JournalWait::kYes,
                    "a handler in the transport does its own waiting");
      return Handle(call, *source, *sink);
    }
  });
}

// The generated class `Proto::Service` would need an override written for each RPC. This class
// instead registers the rows of table.h, with the same method handlers that generated code uses.
// The generated method's signature says which of gRPC's four kinds of call a row is.
template <typename Proto>
class TableService final : public grpc::Service {
 public:
  explicit TableService(GrpcDispatcher& dispatcher) : dispatcher_(&dispatcher) {
#define PLIMSOLL_ADD_ROW(name, ...) \
  if constexpr (requires { &Generated::name; }) Add<commands::k##name>(&Generated::name);
    PLIMSOLL_COMMANDS(PLIMSOLL_ADD_ROW)
#undef PLIMSOLL_ADD_ROW
  }

 private:
  using Generated = typename Proto::Service;
  template <typename... Parameters>
  using Method = grpc::Status (Generated::*)(ServerContext*, Parameters*...);

  template <const auto& kRow, wire::IsMessage In, wire::IsMessage Out>
  void Add(Method<const In, Out> /*method*/) {
    using Base = google::protobuf::MessageLite;
    Register(kRow, rpc::RpcMethod::NORMAL_RPC,
             new rpc::RpcMethodHandler<GrpcDispatcher, In, Out, Base, Base>(
                 &ServeCall<kRow, const In, Out>, dispatcher_));
  }

  template <const auto& kRow, typename In, typename Out>
  void Add(Method<const In, grpc::ServerWriter<Out>> /*method*/) {
    Register(kRow, rpc::RpcMethod::SERVER_STREAMING,
             new rpc::ServerStreamingHandler<GrpcDispatcher, In, Out>(
                 &ServeCall<kRow, const In, grpc::ServerWriter<Out>>, dispatcher_));
  }

  template <const auto& kRow, typename In, typename Out>
  void Add(Method<grpc::ServerReader<In>, Out> /*method*/) {
    Register(kRow, rpc::RpcMethod::CLIENT_STREAMING,
             new rpc::ClientStreamingHandler<GrpcDispatcher, In, Out>(
                 &ServeCall<kRow, grpc::ServerReader<In>, Out>, dispatcher_));
  }

  template <const auto& kRow, typename In, typename Out>
  void Add(Method<grpc::ServerReaderWriter<Out, In>> /*method*/) {
    const auto serve = [](GrpcDispatcher* dispatcher, ServerContext* context,
                          grpc::ServerReaderWriter<Out, In>* stream) {
      return ServeCall<kRow>(dispatcher, context, stream, stream);
    };
    Register(kRow, rpc::RpcMethod::BIDI_STREAMING,
             new rpc::BidiStreamingHandler<GrpcDispatcher, In, Out>(serve, dispatcher_));
  }

  // The service takes ownership of the handler.
  void Register(const CommandRules& rules, rpc::RpcMethod::RpcType kind,
                rpc::MethodHandler* handler) {
    paths_.push_back(fmt::format("/{}/{}", Proto::service_full_name(), rules.name));
    AddMethod(new rpc::RpcServiceMethod(paths_.back().c_str(), kind, handler));
  }

  GrpcDispatcher* const dispatcher_;
  std::deque<std::string> paths_;  // gRPC keeps pointers into these.
};

template <typename... Protos>
std::vector<std::unique_ptr<grpc::Service>> ServicesFor(GrpcDispatcher& dispatcher) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  (services.push_back(std::make_unique<TableService<Protos>>(dispatcher)), ...);
  return services;
}

}  // namespace

std::vector<std::unique_ptr<grpc::Service>> NewServices(GrpcDispatcher& dispatcher) {
  return ServicesFor<v1::GatewayService, v1::MemberService, v1::OperatorService, v1::RiskService,
                     v1::ClusterService>(dispatcher);
}

}  // namespace plimsoll
