#pragma once

#include <grpcpp/grpcpp.h>
#include <grpcpp/support/sync_stream.h>

#include <absl/functional/function_ref.h>

#include "plimsoll/server/api/commands/call_context.h"
#include "plimsoll/server/api/commands/rules.h"
#include "plimsoll/server/api/grpc/call_limiter.h"

namespace plimsoll {

// A gRPC call that has been admitted.
struct GrpcCall : CallContext {
  const grpc::ServerContext& context;
};

// Does what is the same for every gRPC call: it reads the headers, has the call admitted, counts
// it and converts its status. Thread-safe.
class GrpcDispatcher {
 public:
  using Work = absl::FunctionRef<absl::Status(const GrpcCall&)>;

  explicit GrpcDispatcher(const Backend& backend) : backend_(backend) {}

  grpc::Status Dispatch(const CommandRules& rules, const grpc::ServerContext& context, Work work);

  CallLimiter& limiter() { return limiter_; }

 private:
  absl::Status AdmitAndRun(const CommandRules& rules, const grpc::ServerContext& context,
                           Work work);

  const Backend backend_;
  CallLimiter limiter_;
};

}  // namespace plimsoll
