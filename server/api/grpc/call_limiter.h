#pragma once

#include <grpcpp/support/server_interceptor.h>

#include <memory>

#include "plimsoll/server/access/caller.h"

namespace plimsoll {

// Limits how many gRPC calls members, monitors and callers of reflection may have open. Each open
// call holds a thread, so this leaves threads free for the trading gateway. Thread-safe.
class CallLimiter {
 public:
  static constexpr int kForOneReader = Caller::kReaderCalls;
  static constexpr int kForAllReaders = 128;
  static constexpr int kForReflection = 16;  // Reflection needs no token, so anyone may call it.

  // The gRPC server must be built with this factory, or Take fails. Its interceptors also enforce
  // the limit on reflection.
  std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> NewInterceptorFactory();

  // Counts the call that this thread is handling, and fails if that passes a limit. The call counts
  // until gRPC ends it, which is long after its handler returns if the caller does not read.
  absl::Status Take(const std::shared_ptr<Caller>& reader);

 private:
  std::atomic<int> readers_ = 0;
  std::atomic<int> reflections_ = 0;
};

}  // namespace plimsoll
