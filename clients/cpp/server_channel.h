#pragma once

#include <grpcpp/grpcpp.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <stop_token>
#include <tuple>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/common/cluster_map.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/v1/cluster.grpc.pb.h"
#include "plimsoll/v1/gateway.grpc.pb.h"
#include "plimsoll/v1/member.grpc.pb.h"
#include "plimsoll/v1/operator.grpc.pb.h"
#include "plimsoll/v1/risk.grpc.pb.h"

namespace plimsoll {

// The channel to one server, and the shapes of its calls. Thread-safe.
class ServerChannel {
 public:
  using Cluster = v1::ClusterService::Stub;
  using Gateway = v1::GatewayService::Stub;
  using Member = v1::MemberService::Stub;
  using Operator = v1::OperatorService::Stub;
  using Risk = v1::RiskService::Stub;

  template <typename Stub, typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  struct Terms {
    std::chrono::milliseconds timeout;
    std::optional<uint64_t> follows;  // the version that a change of market must follow
  };

  // One that `probes` pings while it waits, and so learns soon of a server that has stalled.
  ServerChannel(std::string address, ClientOptions options, const TlsTexts& tls, bool probes)
      : address_(std::move(address)),
        options_(std::move(options)),
        channel_(OpenChannel(address_, tls, probes)),
        stubs_(channel_, channel_, channel_, channel_, channel_) {}

  const std::string& address() const { return address_; }
  Terms Usual(std::optional<uint64_t> follows = {}) const { return {options_.timeout, follows}; }
  Terms Bulk(std::optional<uint64_t> follows = {}) const {
    return {options_.bulk_timeout, follows};
  }

  template <typename Stub>
  Stub& stub() {
    return std::get<Stub>(stubs_);
  }

  void Prepare(grpc::ClientContext& context, const Terms& terms) const {
    context.set_deadline(std::chrono::system_clock::now() + terms.timeout);
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    if (terms.follows)
      context.AddMetadata(std::string(kFollowsHeader), std::to_string(*terms.follows));
  }

  absl::Status FromGrpc(const grpc::Status& status) const {
    if (status.ok()) return absl::OkStatus();
    const bool unknown_call =
        status.error_code() == grpc::StatusCode::UNIMPLEMENTED && status.error_message().empty();
    const absl::Status result(static_cast<absl::StatusCode>(status.error_code()),
                              unknown_call
                                  ? "does not know this call; it may run an earlier release"
                                  : status.error_message());
    return IsBadInput(result) ? result : At(address_, result);
  }

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Method<Stub, Request, Response> method, const Request& request,
                                std::optional<Terms> terms = {}) {
    grpc::ClientContext context;
    Prepare(context, terms.value_or(Usual()));
    Response response;
    PLIMSOLL_TRY(FromGrpc((stub<Stub>().*method)(&context, request, &response)));
    return response;
  }

  // open(context) starts a stream, and take(page) is called for each page that comes down it.
  template <typename Page, typename Open, typename Take>
  absl::Status ReadStream(const Terms& terms, const Open& open, const Take& take) {
    grpc::ClientContext context;
    Prepare(context, terms);
    const auto stream = open(&context);
    absl::Status read;
    for (Page page; stream->Read(&page);) read.Update(take(page));
    PLIMSOLL_TRY(FromGrpc(stream->Finish()));
    return read;
  }

  template <typename Stub, typename Request, typename Page>
  using Paged = std::unique_ptr<grpc::ClientReader<Page>> (Stub::*)(grpc::ClientContext*,
                                                                    const Request&);

  template <typename Stub, typename Request, typename Page, typename Take>
  absl::Status ReadPages(Paged<Stub, Request, Page> method, const Request& request,
                         const Take& take) {
    return ReadStream<Page>(
        Bulk(),
        [&](grpc::ClientContext* context) { return (stub<Stub>().*method)(context, request); },
        take);
  }

  // The same for a stream with no end, until take(page) gives false or an error.
  template <typename Stub, typename Request, typename Page, typename Take>
  absl::Status Follow(Paged<Stub, Request, Page> method, const Request& request, const Take& take,
                      const std::stop_token& stop = {}) {
    grpc::ClientContext context;
    Prepare(context, Bulk());
    const auto stream = (stub<Stub>().*method)(&context, request);
    const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
    absl::StatusOr<bool> wanted = true;
    for (Page page; stream->Read(&page);) {
      if (wanted.value_or(false)) wanted = take(page);
      if (!wanted.value_or(false)) context.TryCancel();
    }
    const absl::Status ended = FromGrpc(stream->Finish());
    return wanted.value_or(false) ? ended : wanted.status();
  }

  std::atomic<bool> trusted = false;  // its last call did not fail

 private:
  static std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address, const TlsTexts& tls,
                                                    bool probes) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // orders must not follow $http_proxy
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1'000);
    if (probes) {
      arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 1'000);
      arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 1'000);
      arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    }
    return grpc::CreateCustomChannel(
        "dns:///" + address,
        tls.authority.empty() ? grpc::InsecureChannelCredentials()
                              : grpc::SslCredentials({tls.authority, tls.key, tls.certificate}),
        arguments);
  }

  const std::string address_;
  const ClientOptions options_;
  const std::shared_ptr<grpc::Channel> channel_;
  std::tuple<Cluster, Gateway, Member, Operator, Risk> stubs_;
};

}  // namespace plimsoll
