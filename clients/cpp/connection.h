#pragma once

#include <grpcpp/grpcpp.h>

#include <chrono>
#include <memory>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/common/address.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/v1/gateway.grpc.pb.h"
#include "plimsoll/v1/member.grpc.pb.h"
#include "plimsoll/v1/operator.grpc.pb.h"
#include "plimsoll/v1/risk.grpc.pb.h"

namespace plimsoll {

// The channel under a Client, and the shapes of its calls.
struct Client::Connection {
  Connection(const Address& server, ClientOptions given, const TlsTexts& tls)
      : address(server.ToString()),
        options(std::move(given)),
        channel(OpenChannel(address, tls)),
        gateway(channel),
        member(channel),
        operations(channel),
        risk(channel) {}

  static std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address,
                                                    const TlsTexts& tls) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // orders must not follow $http_proxy
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1'000);
    return grpc::CreateCustomChannel(
        "dns:///" + address,
        tls.authority.empty() ? grpc::InsecureChannelCredentials()
                              : grpc::SslCredentials({tls.authority, tls.key, tls.certificate}),
        arguments);
  }

  void Prepare(grpc::ClientContext& context, std::chrono::milliseconds timeout) const {
    context.set_deadline(std::chrono::system_clock::now() + timeout);
    if (!options.token.empty()) context.AddMetadata("authorization", "Bearer " + options.token);
  }

  absl::Status FromGrpc(const grpc::Status& status) const {
    if (status.ok()) return absl::OkStatus();
    const absl::Status result(static_cast<absl::StatusCode>(status.error_code()),
                              status.error_message());
    return IsBadInput(result) ? result : At(address, result);
  }

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Stub& stub,
                                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request, bool bulk = false) const {
    grpc::ClientContext context;
    Prepare(context, bulk ? options.bulk_timeout : options.timeout);
    Response response;
    PLIMSOLL_TRY(FromGrpc((stub.*method)(&context, request, &response)));
    return response;
  }

  // open(context) starts a stream, and take(page) is called for each page that comes down it.
  template <typename Page, typename Open, typename Take>
  absl::Status ReadPages(const Open& open, const Take& take) const {
    grpc::ClientContext context;
    Prepare(context, options.bulk_timeout);
    const auto stream = open(&context);
    absl::Status read;
    for (Page page; stream->Read(&page);) read.Update(take(page));
    PLIMSOLL_TRY(FromGrpc(stream->Finish()));
    return read;
  }

  // The same for a stream with no end, until take(page) gives false or an error.
  template <typename Page, typename Open, typename Take>
  absl::Status Follow(const Open& open, const Take& take) const {
    grpc::ClientContext* call = nullptr;
    absl::StatusOr<bool> wanted = true;
    const absl::Status ended =
        ReadPages<Page>([&](grpc::ClientContext* context) { return open(call = context); },
                        [&](const Page& page) {
                          if (wanted.value_or(false)) wanted = take(page);
                          if (!wanted.value_or(false)) call->TryCancel();
                          return absl::OkStatus();
                        });
    return wanted.value_or(false) ? ended : wanted.status();
  }

  const std::string address;
  const ClientOptions options;
  const std::shared_ptr<grpc::Channel> channel;
  v1::GatewayService::Stub gateway;
  v1::MemberService::Stub member;
  v1::OperatorService::Stub operations;
  v1::RiskService::Stub risk;
};

}  // namespace plimsoll
