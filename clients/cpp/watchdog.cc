#include "plimsoll/clients/cpp/watchdog.h"

#include <grpcpp/generic/generic_stub.h>

#include <algorithm>

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kWatchdogTick{100};

// One question to the health service. It is cancelled if it is destroyed before its answer.
class HealthCheck {
 public:
  HealthCheck(const std::shared_ptr<grpc::Channel>& channel, grpc::ClientContext& context)
      : context_(context) {
    const grpc::Slice nothing;
    reader_ = grpc::GenericStub(channel).PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check",
                                                          grpc::ByteBuffer(&nothing, 1), &queue_);
    reader_->StartCall();
    reader_->Finish(&response_, &status_, this);
    queue_.Shutdown();
  }
  HealthCheck(const HealthCheck&) = delete;
  HealthCheck& operator=(const HealthCheck&) = delete;
  ~HealthCheck() {
    context_.TryCancel();
    void* tag = nullptr;
    for (bool ok = false; queue_.Next(&tag, &ok);) continue;
  }

  // Waits for one tick at most, and returns nothing if the answer has not come.
  std::optional<grpc::Status> Poll() {
    void* tag = nullptr;
    bool ok = false;
    const auto event =
        queue_.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + kWatchdogTick);
    return event == grpc::CompletionQueue::TIMEOUT ? std::nullopt : std::optional(status_);
  }

 private:
  grpc::ClientContext& context_;
  grpc::CompletionQueue queue_;
  grpc::ByteBuffer response_;
  grpc::Status status_;
  std::unique_ptr<grpc::GenericClientAsyncResponseReader> reader_;
};

struct Probe {
  explicit Probe(const std::shared_ptr<grpc::Channel>& channel) : check(channel, context) {}

  grpc::ClientContext context;
  HealthCheck check;
};

}  // namespace

Watchdog::Call::Call(Watchdog& watchdog, std::optional<std::chrono::milliseconds> budget)
    : watchdog_(watchdog), budget_(budget) {
  const std::scoped_lock lock(watchdog_.mutex_);
  watchdog_.calls_.push_back(this);
  if (std::exchange(watchdog_.dormant_, false)) watchdog_.woken_.notify_one();
}

Watchdog::Call::~Call() {
  const std::scoped_lock lock(watchdog_.mutex_);
  std::erase(watchdog_.calls_, this);
}

grpc::Status Watchdog::Call::Explain(grpc::Status status) const {
  if (status.error_code() != grpc::StatusCode::CANCELLED || verdict_ == Verdict::kNone)
    return status;
  return met_silence() ? grpc::Status(grpc::StatusCode::UNAVAILABLE, "the server is silent")
                       : grpc::Status(grpc::StatusCode::DEADLINE_EXCEEDED, "Deadline Exceeded");
}

Watchdog::Watchdog(std::shared_ptr<grpc::Channel> channel, Duration longest_silence)
    : channel_(std::move(channel)),
      longest_silence_(longest_silence),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

grpc::Status Watchdog::CheckHealth(Call& call) const {
  HealthCheck check(channel_, call.context());
  while (true) {
    if (const std::optional<grpc::Status> outcome = check.Poll()) return *outcome;
  }
}

void Watchdog::Run(const std::stop_token& stop) {
  std::optional<Probe> probe;
  while (AwaitCalls(stop)) {
    const auto began = std::chrono::steady_clock::now();
    std::optional<grpc::Status> outcome;
    if (probe) {
      const std::stop_callback cancel(stop, [&context = probe->context] { context.TryCancel(); });
      outcome = probe->check.Poll();
    }
    if (!probe || outcome) {
      std::unique_lock lock(mutex_);
      woken_.wait_until(lock, stop, began + kWatchdogTick, [] { return false; });
    }
    // A tick that took far too long means that this process was stopped, and not the server.
    const Duration passed =
        std::min<Duration>(std::chrono::steady_clock::now() - began, 2 * kWatchdogTick);
    // A refusal is a sign of life too, such as from a proxy that knows no health service.
    const bool answered = outcome && outcome->error_code() != grpc::StatusCode::UNAVAILABLE;
    const bool in_doubt = Review(passed, answered) >= longest_silence_ / 4;
    if (outcome || !in_doubt) probe.reset();
    if (in_doubt && !probe) probe.emplace(channel_);
  }
}

bool Watchdog::AwaitCalls(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  dormant_ = calls_.empty();
  woken_.wait(lock, stop, [this] { return !dormant_; });
  return !stop.stop_requested();
}

Watchdog::Duration Watchdog::Review(Duration passed, bool server_answered) {
  const std::scoped_lock lock(mutex_);
  Duration longest{};
  for (Call* call : calls_) {
    if (std::exchange(call->is_new_, false) || !call->waiting_ ||
        call->verdict_ != Call::Verdict::kNone)
      continue;
    const bool heard = call->progressed_.exchange(false) || server_answered;
    call->silent_for_ = heard ? Duration() : call->silent_for_ + passed;
    call->waited_ += passed;
    longest = std::max(longest, call->silent_for_);
    if (call->silent_for_ >= longest_silence_) {
      call->verdict_ = Call::Verdict::kSilent;
    } else if (call->budget_ &&
               std::chrono::floor<std::chrono::milliseconds>(call->waited_) >= *call->budget_) {
      call->verdict_ = Call::Verdict::kOutOfTime;
    }
    if (call->verdict_ != Call::Verdict::kNone) call->context_.TryCancel();
  }
  return longest;
}

}  // namespace plimsoll
