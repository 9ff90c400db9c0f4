#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <vector>

#include "plimsoll/server/api/grpc/dispatcher.h"

namespace plimsoll {

// Returns a service for each one in the proto files. It serves every RPC that has a row in the
// table of commands, on the thread that read the request. The dispatcher must outlive the services.
std::vector<std::unique_ptr<grpc::Service>> NewServices(GrpcDispatcher& dispatcher);

}  // namespace plimsoll
