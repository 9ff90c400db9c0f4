#pragma once

#include <set>

#include "plimsoll/clients/cpp/router.h"

// The files that implement Client share these helpers, which make a request and read its response.
namespace plimsoll {

using Cluster = ServerChannel::Cluster;
using Gateway = ServerChannel::Gateway;
using Member = ServerChannel::Member;
using Operator = ServerChannel::Operator;
using Risk = ServerChannel::Risk;

template <typename Request, typename Command>
Request Encode(const Command& command) {
  Request request;
  wire::Write(command, &request);
  return request;
}

template <typename Request, typename Command>
Request Encode(const Command& command, Figures figures) {
  auto request = Encode<Request>(command);
  request.set_decision_only(figures == Figures::kDecision);
  return request;
}

template <typename Request>
Request About(const AccountId& account) {
  Request request;
  request.set_account(account.text());
  return request;
}

// Makes the call on the shard of the request's account.
template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> CallHome(Router& router,
                                  ServerChannel::Method<Stub, Request, Response> method,
                                  const Request& request, const AccountId& parent = {}) {
  absl::StatusOr<Response> response;
  PLIMSOLL_TRY(router.ToHome(
      AccountId(request.account()),
      [&](ServerChannel& channel) {
        response = channel.Call(method, request);
        return response.status();
      },
      parent));
  return response;
}

template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> CallOldest(Router& router,
                                    ServerChannel::Method<Stub, Request, Response> method,
                                    const Request& request) {
  absl::StatusOr<Response> response;
  PLIMSOLL_TRY(router.ToOldest([&](ServerChannel& channel) {
    response = channel.Call(method, request);
    return response.status();
  }));
  return response;
}

// Calls the account's shard, or with no account every shard. `begin` runs before each round.
inline absl::Status ToHomeOrAll(Router& router, const AccountId& account,
                                absl::FunctionRef<void()> begin, Router::Use use) {
  if (account.empty()) return router.ToAll(begin, use);
  return router.ToHome(account, [&](ServerChannel& channel) {
    begin();
    return use(channel);
  });
}

absl::StatusOr<std::vector<CallRecord>> ListCallsThrough(Router& router, const CallQuery& query);

// Appends the lines of `more` that `lines` lacks. Every shard gives the same warnings about the
// market, and the caller should see each once.
inline void AppendNew(const std::vector<std::string>& more, std::vector<std::string>& lines) {
  const std::set<std::string> known(lines.begin(), lines.end());
  std::ranges::copy_if(more, std::back_inserter(lines),
                       [&](const std::string& line) { return !known.contains(line); });
}

// Reads a Result from the response, or from its field `decision`, `result` or `limit`.
template <typename Result, typename Response>
absl::StatusOr<Result> Decode(const absl::StatusOr<Response>& response) {
  PLIMSOLL_TRY(response.status());
  Result result;
  if constexpr (std::is_same_v<Result, Decision>) {
    PLIMSOLL_TRY(wire::Read(response->decision(), result));
  } else if constexpr (requires { response->result(); }) {
    PLIMSOLL_TRY(wire::Read(response->result(), result));
  } else if constexpr (std::is_same_v<Result, AccountLimit>) {
    PLIMSOLL_TRY(wire::Read(response->limit(), result));
  } else {
    PLIMSOLL_TRY(wire::Read(*response, result));
  }
  return result;
}

// Sends a command to the shard of its account, and reads the result. This is the whole of a simple
// call. An order's call passes its Figures too.
template <typename Result, typename Stub, typename Request, typename Response, typename... Command>
absl::StatusOr<Result> SendHome(Router& router,
                                ServerChannel::Method<Stub, Request, Response> method,
                                const Command&... command) {
  return Decode<Result>(CallHome(router, method, Encode<Request>(command...)));
}

}  // namespace plimsoll
