#pragma once

#include "plimsoll/clients/cpp/connection.h"

// What the files of Client share, to make a request and to read its response.
namespace plimsoll {

using Gateway = v1::GatewayService::Stub;
using Member = v1::MemberService::Stub;
using Operator = v1::OperatorService::Stub;
using Risk = v1::RiskService::Stub;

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

// Reads the response, or the one message in it.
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

}  // namespace plimsoll
