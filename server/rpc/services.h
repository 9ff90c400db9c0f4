#pragma once

#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/service_type.h>

#include <memory>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/wire/answers.h"

namespace plimsoll {

// Each answers on the thread that read the request. The book must outlive them.
std::unique_ptr<grpc::Service> NewGatewayService(Book& book);
std::unique_ptr<grpc::Service> NewMemberService(const Book& book);
std::unique_ptr<grpc::Service> NewOperatorService(Book& book);

template <typename Result, typename Message>
absl::Status Answer(const absl::StatusOr<Result>& result, Message* out) {
  if (result.ok()) wire::Write(*result, out);
  return result.status();
}

// Cuts a long list of faults to what gRPC's trailers can carry.
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace plimsoll
