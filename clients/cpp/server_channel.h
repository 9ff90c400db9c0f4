#pragma once

#include <absl/functional/function_ref.h>

#include <stop_token>
#include <thread>
#include <tuple>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/clients/cpp/watchdog.h"
#include "plimsoll/server/common/cluster_map.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/v1/cluster.grpc.pb.h"
#include "plimsoll/v1/gateway.grpc.pb.h"
#include "plimsoll/v1/member.grpc.pb.h"
#include "plimsoll/v1/operator.grpc.pb.h"
#include "plimsoll/v1/risk.grpc.pb.h"

namespace plimsoll {

// Makes gRPC calls on one server, with one function for each kind of call: single, paged, endless
// or uploading. A call is Unavailable if the server goes silent, and the call after a failure
// connects at once. The class is thread-safe.
class ServerChannel {
 public:
  using Cluster = v1::ClusterService::Stub;
  using Gateway = v1::GatewayService::Stub;
  using Member = v1::MemberService::Stub;
  using Operator = v1::OperatorService::Stub;
  using Risk = v1::RiskService::Stub;

  template <typename Stub, typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);
  template <typename Stub, typename Request, typename Page>
  using Paged = std::unique_ptr<grpc::ClientReader<Page>> (Stub::*)(grpc::ClientContext*,
                                                                    const Request&);
  template <typename Stub, typename Request, typename Response>
  using Uploading = std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*)(grpc::ClientContext*,
                                                                           Response*);
  template <typename Stub, typename Request, typename Page>
  using Exchanging =
      std::unique_ptr<grpc::ClientReaderWriter<Request, Page>> (Stub::*)(grpc::ClientContext*);

  struct Terms {
    std::chrono::milliseconds timeout;
    // If this is set, the server takes a change of market only on top of this version.
    std::optional<uint64_t> follows;
  };

  // An upload writes its pages here. Each page tells the watchdog that the server is alive.
  template <typename Request>
  struct Sink {
    bool Write(const Request& page) {
      const bool written = stream.Write(page);
      call.NoteProgress();
      return written;
    }

    grpc::internal::WriterInterface<Request>& stream;
    Watchdog::Call& call;
  };

  // A server `in_cluster` is given up sooner, since another may have taken over.
  ServerChannel(std::string address, ClientOptions options, TlsTexts tls, bool in_cluster);

  const std::string& address() const { return address_; }
  Terms Usual(std::optional<uint64_t> follows = {}) const { return {options_.timeout, follows}; }
  Terms Bulk(std::optional<uint64_t> follows = {}) const {
    return {options_.bulk_timeout, follows};
  }

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Method<Stub, Request, Response> method, const Request& request,
                                std::optional<Terms> terms = {}) {
    Response response;
    const auto body = [&](Stubs& stubs, Watchdog::Call& call) {
      return (std::get<Stub>(stubs).*method)(&call.context(), request, &response);
    };
    bool repeatable = true;
    if constexpr (requires { request.id(); }) repeatable = !request.id().empty();
    PLIMSOLL_TRY(repeatable ? Run(terms.value_or(Usual()), Timing::kByClock, body)
                            : RunOnce(terms.value_or(Usual()), Timing::kByClock, body));
    return response;
  }

  // Calls take(page) for each page of the answer. The time that `take` spends is not counted.
  template <typename Stub, typename Request, typename Page, typename Take>
  absl::Status ReadPages(Paged<Stub, Request, Page> method, const Request& request,
                         const Take& take) {
    absl::Status read;
    PLIMSOLL_TRY(Run(Bulk(), Timing::kWhileWaiting, [&](Stubs& stubs, Watchdog::Call& call) {
      const auto stream = (std::get<Stub>(stubs).*method)(&call.context(), request);
      read = TakeAll<Page>(*stream, call, take);
      return stream->Finish();
    }));
    return read;
  }

  // Calls take(page) for each page of an endless stream, until it returns false or an error.
  template <typename Stub, typename Request, typename Page, typename Take>
  absl::Status Follow(Paged<Stub, Request, Page> method, const Request& request, const Terms& terms,
                      const Take& take, const std::stop_token& stop = {}) {
    absl::StatusOr<bool> wanted = true;
    const absl::Status ended =
        Run(terms, Timing::kByClock, [&](Stubs& stubs, Watchdog::Call& call) {
          const auto stream = (std::get<Stub>(stubs).*method)(&call.context(), request);
          const std::stop_callback cancel(stop, [&] { call.context().TryCancel(); });
          for (Page page; stream->Read(&page);) {
            if (wanted.value_or(false)) wanted = call.Deliver([&] { return take(page); });
            if (!wanted.value_or(false)) call.context().TryCancel();
          }
          return stream->Finish();
        });
    return wanted.value_or(false) ? ended : wanted.status();
  }

  // Sends a request in pages, which send(sink) writes, and returns the one response.
  template <typename Stub, typename Request, typename Response, typename Send>
  absl::StatusOr<Response> Upload(Uploading<Stub, Request, Response> method, const Terms& terms,
                                  const Send& send) {
    Response response;
    PLIMSOLL_TRY(RunOnce(terms, Timing::kWhileWaiting, [&](Stubs& stubs, Watchdog::Call& call) {
      const auto stream = (std::get<Stub>(stubs).*method)(&call.context(), &response);
      send(Sink<Request>{*stream, call});
      stream->WritesDone();
      return stream->Finish();
    }));
    return response;
  }

  // Uploads as Upload does, and then calls take(page) for each page of the answer.
  template <typename Stub, typename Request, typename Page, typename Send, typename Take>
  absl::Status Exchange(Exchanging<Stub, Request, Page> method, const Terms& terms,
                        const Send& send, const Take& take) {
    absl::Status read;
    PLIMSOLL_TRY(RunOnce(terms, Timing::kWhileWaiting, [&](Stubs& stubs, Watchdog::Call& call) {
      const auto stream = (std::get<Stub>(stubs).*method)(&call.context());
      send(Sink<Request>{*stream, call});
      stream->WritesDone();
      read = TakeAll<Page>(*stream, call, take);
      return stream->Finish();
    }));
    return read;
  }

  // Runs send(stream, stop) on another thread, while this one calls take(page) for each page of the
  // answer. Once `take` gives false, the sender is stopped. The call has no time-out.
  template <typename Stub, typename Request, typename Page, typename Send, typename Take>
  absl::Status Converse(Exchanging<Stub, Request, Page> method, const Send& send,
                        const Take& take) {
    constexpr std::chrono::years kForEver{10};
    return RunOnce({kForEver}, Timing::kByClock, [&](Stubs& stubs, Watchdog::Call& call) {
      const auto stream = (std::get<Stub>(stubs).*method)(&call.context());
      std::jthread sender([&](const std::stop_token& stop) {
        send(*stream, stop);
        stream->WritesDone();
      });
      for (Page page; stream->Read(&page);) {
        if (!call.Deliver([&] { return take(page); })) sender.request_stop();
      }
      sender = {};
      return stream->Finish();
    });
  }

  // Router sets this after a ping, and clears it when a call finds the server down or silent.
  std::atomic<bool> is_reachable = false;

 private:
  struct Connection;
  using Stubs = std::tuple<Cluster, Gateway, Member, Operator, Risk>;
  using Body = absl::FunctionRef<grpc::Status(Stubs&, Watchdog::Call&)>;
  // A time-out counts either all time, or only the time spent waiting for the server.
  enum class Timing : uint8_t { kByClock, kWhileWaiting };

  template <typename Page, typename Stream, typename Take>
  static absl::Status TakeAll(Stream& stream, Watchdog::Call& call, const Take& take) {
    absl::Status read;
    for (Page page; stream.Read(&page);) read.Update(call.Deliver([&] { return take(page); }));
    return read;
  }

  // gRPC learns that an idle connection has closed only when a call fails on it. Run then makes
  // the call again on a new connection, so `body` must be harmless to repeat.
  absl::Status Run(const Terms& terms, Timing timing, Body body);
  // RunOnce is for a `body` that must not be repeated, and so tests the connection first.
  absl::Status RunOnce(const Terms& terms, Timing timing, Body body);
  absl::Status RunOn(std::shared_ptr<Connection> connection, const Terms& terms, Timing timing,
                     bool may_repeat, Body body);
  std::shared_ptr<Connection> CurrentConnection();
  absl::Status FromGrpc(const grpc::Status& status) const;

  const std::string address_;
  const ClientOptions options_;
  const TlsTexts tls_;
  const bool in_cluster_;
  std::mutex mutex_;
  std::shared_ptr<Connection> connection_;  // A call keeps the connection that it began on.
};

}  // namespace plimsoll
