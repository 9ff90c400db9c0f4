#include "plimsoll/server/api/grpc/price_feed.h"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "plimsoll/server/journal/journal_writer.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

// These keep a feed's memory bounded, and each response within one message.
constexpr size_t kMostWaitingValues = 100'000;
constexpr size_t kLongestValueName = 256;
constexpr size_t kMostRefusalsShown = 1'000;
constexpr size_t kLongestRefusal = 1'000;

// The ticks that wait to be applied, with the latest value of each name. Thread-safe.
class FoldedTicks {
 public:
  struct Batch {
    NamedValues values;
    uint64_t ticks = 0;  // This counts all the stream's ticks so far.
  };

  // Waits while too many values do. It fails once the batches can no longer be applied.
  absl::Status Fold(const NamedValues& tick) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock,
                  [&] { return waiting_.values.size() < kMostWaitingValues || !failure_.ok(); });
    for (const auto& [name, value] : tick) waiting_.values[name] = value;
    ++waiting_.ticks;
    changed_.notify_all();
    return failure_;
  }

  // Waits for a tick. It gives nothing once a stop has been requested and no tick is left.
  std::optional<Batch> Take(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait(lock, stop, [&] { return waiting_.ticks > taken_; })) return std::nullopt;
    taken_ = waiting_.ticks;
    changed_.notify_all();
    return Batch{std::exchange(waiting_.values, {}), taken_};
  }

  // Lets the ticks gather for this long, or until a stop is requested.
  void Pause(std::chrono::steady_clock::duration time, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, time, [] { return false; });
  }

  void Fail(const absl::Status& cause) {
    const std::scoped_lock lock(mutex_);
    failure_ = cause;
    changed_.notify_all();
  }
  absl::Status failure() const {
    const std::scoped_lock lock(mutex_);
    return failure_;
  }

 private:
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  Batch waiting_;
  uint64_t taken_ = 0;
  absl::Status failure_;
};

absl::Status ApplyBatch(const GrpcCall& call, const FoldedTicks::Batch& batch,
                        PriceStream& stream) {
  PLIMSOLL_TRY(call.Confirm());
  call.backend.book.SetTime(UtcNow());
  PLIMSOLL_ASSIGN(PricesResult result, call.backend.book.SetPrices(batch.values));
  PLIMSOLL_TRY(call.AwaitJournal());
  if (const size_t count = result.refused.size(); count > kMostRefusalsShown) {
    result.refused.erase(std::next(result.refused.begin(), kMostRefusalsShown),
                         result.refused.end());
    result.warnings.push_back(
        fmt::format("only {} of {} refused values are listed", kMostRefusalsShown, count));
  }
  for (auto& [name, reason] : result.refused) reason.resize(CutTo(reason, kLongestRefusal).size());
  v1::FeedPricesResponse response;
  wire::Write(result, &response);
  response.set_ticks(batch.ticks);
  return stream.Write(response) ? absl::OkStatus() : absl::CancelledError();
}

void ApplyTicks(const GrpcCall& call, FoldedTicks& ticks, PriceStream& stream,
                const std::stop_token& stop) {
  const ScopedCallerName acting(call.caller.token().name);
  while (const std::optional<FoldedTicks::Batch> batch = ticks.Take(stop)) {
    const auto began = std::chrono::steady_clock::now();
    const absl::Status applied = ApplyBatch(call, *batch, stream);
    if (applied.ok()) {
      // A standby does the same work on the thread that follows the orders, and needs time for
      // both.
      if (call.backend.membership != nullptr)
        ticks.Pause(std::chrono::steady_clock::now() - began, stop);
      continue;
    }
    ticks.Fail(applied);
    // The stream cannot end while the other thread waits to read, so the caller is told this way.
    v1::FeedPricesResponse last;
    last.set_error(applied.ToString());
    stream.Write(last);
    return;
  }
}

absl::Status ReadTicks(const GrpcCall& call, PriceStream& stream, FoldedTicks& ticks) {
  for (v1::FeedPricesRequest request; stream.Read(&request);) {
    PLIMSOLL_TRY(wire::CheckAllKnown(request));
    NamedValues tick;
    PLIMSOLL_TRY(wire::ReadValues(request.values(), tick));
    for (const auto& [name, value] : tick) {
      if (name.size() > kLongestValueName)
        return BadInput("values: a name is longer than {} bytes", kLongestValueName);
    }
    PLIMSOLL_TRY(call.caller.Spend(1));
    PLIMSOLL_TRY(ticks.Fold(tick));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Handle(const GrpcCall& call, PriceStream& requests, PriceStream& responses) {
  if (Membership* cluster = call.backend.membership;
      cluster != nullptr && cluster->Locate({}, call.caller).shards.size() > 1)
    return FeedNeedsOneShard();
  FoldedTicks ticks;
  std::jthread applier(
      [&](const std::stop_token& stop) { ApplyTicks(call, ticks, responses, stop); });
  absl::Status read = ReadTicks(call, requests, ticks);
  applier = {};
  PLIMSOLL_TRY(ticks.failure());
  return read;
}

}  // namespace plimsoll
