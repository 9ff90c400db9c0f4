#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <vector>

#include "plimsoll/server/api/grpc/door.h"
#include "plimsoll/server/wire/clearing.h"
#include "plimsoll/server/wire/pages.h"

namespace plimsoll {

// Each answers on the thread that read the request. The door must outlive them.
std::unique_ptr<grpc::Service> NewClusterService(Door& door);
std::unique_ptr<grpc::Service> NewGatewayService(Door& door);
std::unique_ptr<grpc::Service> NewMemberService(Door& door);
std::unique_ptr<grpc::Service> NewOperatorService(Door& door);
std::unique_ptr<grpc::Service> NewRiskService(Door& door);

inline std::vector<std::unique_ptr<grpc::Service>> NewServices(Door& door) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  for (const auto make :
       {NewGatewayService, NewMemberService, NewOperatorService, NewRiskService, NewClusterService})
    services.push_back(make(door));
  return services;
}

template <typename Result, typename Message>
absl::Status Answer(const absl::StatusOr<Result>& result, Message* out) {
  if (result.ok()) wire::Write(*result, out);
  return result.status();
}

// Reads a request as the command that `run` takes, and answers with what comes of it.
template <typename Command, typename Result, typename Request, typename Message>
absl::Status Answer(const Request& request, Book& book, Result (Book::*run)(const Command&),
                    Message* out) {
  Command command;
  PLIMSOLL_TRY(wire::Read(request, command));
  return Answer((book.*run)(command), out);
}

}  // namespace plimsoll
