#include "plimsoll/server/api/grpc/seats.h"

#include <grpcpp/server_context.h>

#include <vector>

namespace plimsoll {
namespace {

namespace hooks = grpc::experimental;

// What one call has taken.
struct Ticket {
  Ticket() = default;
  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;
  ~Ticket() {
    for (std::atomic<int>* count : counts) --*count;
  }

  bool Take(std::atomic<int>& count, int most) {
    counts.push_back(&count);
    return ++count <= most;
  }

  std::shared_ptr<Caller> reader;  // keeps its count alive
  std::vector<std::atomic<int>*> counts;
};

// gRPC makes a call's interceptors on the thread that then runs its handler.
thread_local std::weak_ptr<Ticket> current_ticket;

// It lives exactly as long as its call.
class TicketHolder final : public hooks::Interceptor {
 public:
  TicketHolder(hooks::ServerRpcInfo& call, std::atomic<int>& reflections) {
    current_ticket = ticket_;
    const std::string_view method = call.method() != nullptr ? call.method() : "";
    if (method.starts_with("/grpc.reflection.") &&
        !ticket_->Take(reflections, Seats::kForReflection)) {
      to_cancel_ = call.server_context();
    }
  }

  void Intercept(hooks::InterceptorBatchMethods* methods) override {
    if (grpc::ServerContextBase* context = std::exchange(to_cancel_, nullptr)) context->TryCancel();
    methods->Proceed();
  }

 private:
  std::shared_ptr<Ticket> ticket_ = std::make_shared<Ticket>();
  grpc::ServerContextBase* to_cancel_ = nullptr;
};

class Usher final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit Usher(std::atomic<int>& reflections) : reflections_(reflections) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* call) override {
    return new TicketHolder(*call, reflections_);
  }

 private:
  std::atomic<int>& reflections_;
};

}  // namespace

std::unique_ptr<hooks::ServerInterceptorFactoryInterface> Seats::NewUsher() {
  return std::make_unique<Usher>(reflections_);
}

absl::Status Seats::Take(const std::shared_ptr<Caller>& reader) {
  const std::shared_ptr<Ticket> ticket = current_ticket.lock();
  if (ticket == nullptr) return absl::InternalError("the call has no ticket");
  ticket->reader = reader;
  if (!ticket->Take(reader->open_calls, kForOneReader)) return Caller::TooManyCalls();
  if (ticket->Take(readers_, kForAllReaders)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      "members and monitors have as many calls open as the server takes");
}

}  // namespace plimsoll
