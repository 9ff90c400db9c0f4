#pragma once

#include <grpcpp/support/server_interceptor.h>

#include <memory>

#include "plimsoll/server/access/caller.h"

namespace plimsoll {

// Each open call holds a thread. These keep members, monitors and strangers to a share of them, so
// that the gateway always finds one.
class CallLimiter {
 public:
  static constexpr int kForOneReader = Caller::kReaderCalls;
  static constexpr int kForAllReaders = 128;
  static constexpr int kForReflection = 16;  // which needs no token

  // A server that is to use Take needs this.
  std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> NewInterceptorFactory();

  // For the call that this thread is handling, until it is over. That is after its handler returns,
  // and long after if the caller does not read the answer.
  absl::Status Take(const std::shared_ptr<Caller>& reader);

 private:
  std::atomic<int> readers_ = 0;
  std::atomic<int> reflections_ = 0;
};

}  // namespace plimsoll
