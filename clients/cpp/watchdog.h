#pragma once

#include <grpcpp/grpcpp.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace plimsoll {

// Cancels the calls on a channel whose server has gone silent. While a call waits, it asks the
// server's health service for a sign of life, so a long call on a healthy server goes on.
//
// gRPC's own keepalive cannot do this job. It drops the connection when it is the client that has
// paused, and a server may punish its pings. The watchdog counts only the time in which this
// process runs and a call is waiting for the server. Thread-safe.
class Watchdog {
 public:
  using Duration = std::chrono::steady_clock::duration;

  // The watchdog watches one gRPC call for as long as this object lives.
  class Call {
   public:
    // With a `budget`, the call is also cancelled once it has waited that long in all.
    Call(Watchdog& watchdog, std::optional<std::chrono::milliseconds> budget);
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call();

    grpc::ClientContext& context() { return context_; }

    // Notes that the server has taken or sent a message, and so is alive.
    void NoteProgress() { progressed_ = true; }
    // Runs the caller's own work on a message. Its time is not held against the server.
    template <typename Work>
    auto Deliver(const Work& work) {
      delivered_ = true;
      waiting_ = false;
      auto result = work();
      NoteProgress();
      waiting_ = true;
      return result;
    }

    bool has_delivered() const { return delivered_; }
    bool met_silence() const { return verdict_ == Verdict::kSilent; }
    // Returns gRPC's status, or the watchdog's reason if it was the watchdog that cancelled the
    // call.
    grpc::Status Explain(grpc::Status status) const;

   private:
    friend class Watchdog;
    enum class Verdict : uint8_t { kNone, kSilent, kOutOfTime };

    Watchdog& watchdog_;
    grpc::ClientContext context_;
    bool delivered_ = false;
    std::atomic<bool> waiting_ = true;
    std::atomic<bool> progressed_ = false;
    std::atomic<Verdict> verdict_ = Verdict::kNone;
    // Only the watchdog's thread uses the members below.
    const std::optional<std::chrono::milliseconds> budget_;
    bool is_new_ = true;
    Duration waited_{};
    Duration silent_for_{};
  };

  Watchdog(std::shared_ptr<grpc::Channel> channel, Duration longest_silence);

  // Makes `call` a question to the health service, which needs no token and counts toward no rate.
  grpc::Status CheckHealth(Call& call) const;

 private:
  void Run(const std::stop_token& stop);
  // Sleeps until there is a call to watch. Returns false if the thread is stopped first.
  bool AwaitCalls(const std::stop_token& stop);
  // Cancels the calls that have waited too long, and returns the longest silence of any call.
  Duration Review(Duration passed, bool server_answered);

  const std::shared_ptr<grpc::Channel> channel_;
  const Duration longest_silence_;
  std::mutex mutex_;  // It guards `woken_`, `dormant_` and `calls_`.
  std::condition_variable_any woken_;
  bool dormant_ = false;
  std::vector<Call*> calls_;
  std::jthread thread_;
};

}  // namespace plimsoll
