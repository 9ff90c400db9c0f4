#include "plimsoll/server/api/grpc/call_limiter.h"

#include <grpcpp/server_context.h>

#include <vector>

namespace plimsoll {
namespace {

namespace hooks = grpc::experimental;

// The counts that one call has added to. It takes itself off them when it is destroyed.
struct CountedCall {
  CountedCall() = default;
  CountedCall(const CountedCall&) = delete;
  CountedCall& operator=(const CountedCall&) = delete;
  ~CountedCall() {
    for (std::atomic<int>* count : counts) --*count;
  }

  bool Take(std::atomic<int>& count, int most) {
    counts.push_back(&count);
    return ++count <= most;
  }

  std::shared_ptr<Caller> reader;  // This keeps the reader's own count alive.
  std::vector<std::atomic<int>*> counts;
};

// gRPC makes a call's interceptors on the thread that then runs its handler.
thread_local std::weak_ptr<CountedCall> current_call;

// An interceptor lives exactly as long as its call, so it owns the call's counts.
class CountingInterceptor final : public hooks::Interceptor {
 public:
  CountingInterceptor(hooks::ServerRpcInfo& call, std::atomic<int>& reflections) {
    current_call = counted_;
    const std::string_view method = call.method() != nullptr ? call.method() : "";
    if (method.starts_with("/grpc.reflection.") &&
        !counted_->Take(reflections, CallLimiter::kForReflection)) {
      to_cancel_ = call.server_context();
    }
  }

  void Intercept(hooks::InterceptorBatchMethods* methods) override {
    if (grpc::ServerContextBase* context = std::exchange(to_cancel_, nullptr)) context->TryCancel();
    methods->Proceed();
  }

 private:
  std::shared_ptr<CountedCall> counted_ = std::make_shared<CountedCall>();
  grpc::ServerContextBase* to_cancel_ = nullptr;
};

class InterceptorFactory final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit InterceptorFactory(std::atomic<int>& reflections) : reflections_(reflections) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* call) override {
    return new CountingInterceptor(*call, reflections_);
  }

 private:
  std::atomic<int>& reflections_;
};

}  // namespace

std::unique_ptr<hooks::ServerInterceptorFactoryInterface> CallLimiter::NewInterceptorFactory() {
  return std::make_unique<InterceptorFactory>(reflections_);
}

absl::Status CallLimiter::Take(const std::shared_ptr<Caller>& reader) {
  const std::shared_ptr<CountedCall> counted = current_call.lock();
  if (counted == nullptr) return absl::InternalError("the call was not counted");
  counted->reader = reader;
  if (!counted->Take(reader->open_calls, kForOneReader)) return Caller::TooManyCalls();
  if (counted->Take(readers_, kForAllReaders)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      "members and monitors have as many calls open as the server takes");
}

}  // namespace plimsoll
