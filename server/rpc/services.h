#pragma once

#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/service_type.h>

#include <memory>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/wire/bounds.h"
#include "plimsoll/server/wire/commands.h"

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

// Reads a request as a Command, and answers with what `run` makes of it.
template <typename Command, typename Request, typename Run, typename Message>
absl::Status Answer(const Request& request, const Run& run, Message* out) {
  Command command;
  PLIMSOLL_TRY(wire::Read(request, command));
  return Answer(run(command), out);
}

// Cuts a long list of faults to what gRPC's trailers can carry.
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace plimsoll
