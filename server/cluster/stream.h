#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/cluster/position.h"

namespace plimsoll {

using SteadyClock = std::chrono::steady_clock;

// A list of messages in JetStream, on a connection of its own. Thread-safe.
//
// Generation 0 has a JetStream stream of its own, and later generations take turns in a ring of
// three more. The list stays bounded because a stream of the ring is emptied before its next turn.
// A stream that is in use is never purged, since a NATS server that replays a purge deletes all
// that the stream held at the time. A message may be stored twice, and readers must allow for that.
// docs/replication.md has the reasons.
class Stream {
 public:
  // Of generation 0. The streams of the ring add their number.
  struct Name {
    std::string stream;
    std::string subject;
    std::string purpose;  // a stream that says otherwise is refused
  };
  // What a generation's stream holds, as its leader says.
  struct Extent {
    uint64_t first = 0;  // one past `last` if it is empty
    uint64_t last = 0;
    size_t replicas = 0;
  };
  using Stored = std::function<void(const absl::StatusOr<uint64_t>& position)>;
  using Timeout = SteadyClock::duration;

  static constexpr int kFormat = 2;
  static constexpr uint64_t kRingSize = 3;
  static constexpr std::chrono::seconds kStartupTimeout{30};  // a few of NATS's elections

  // It only connects. Make or Inspect tells whether a generation is there.
  static absl::StatusOr<std::unique_ptr<Stream>> Connect(const NatsOptions& options, Name name);

  Stream(std::unique_ptr<Bus> bus, Name name) : name_(std::move(name)), bus_(std::move(bus)) {}

  std::string NameOf(uint64_t generation) const;

  // Does not wait. `stored` is called as a Bus::Done is.
  absl::Status Publish(uint64_t generation, std::string_view bytes, Stored stored);

  // These try again through other servers until `timeout` is used up, and are then Unavailable.
  // A generation that is not there is NotFound, but only after some seconds of that timeout,
  // since a NATS server that has just started says so of streams that it has yet to open.
  absl::Status Make(uint64_t generation, size_t replicas, Timeout timeout);  // unless it is there
  absl::StatusOr<Extent> Inspect(uint64_t generation, Timeout timeout);
  absl::StatusOr<uint64_t> Append(uint64_t generation, std::string_view bytes, Timeout timeout);

  // Gives `take` every message from `first` to `last`, which must be there, in one generation.
  absl::Status ReadAll(uint64_t first, uint64_t last, size_t at_once, Timeout timeout,
                       absl::FunctionRef<absl::Status(std::string_view)> take);

  // Replaces all that a stream of the ring holds with `marker`, unless a message has come after
  // `last`. So a request that arrives late does nothing.
  absl::Status Empty(uint64_t last, std::string_view marker);
  // Only once the ring has taken over for good.
  absl::Status EmptyGenerationZero();

  // Those of the next `most` that one copy of the generation has now, which may lag.
  absl::StatusOr<std::vector<std::string>> Read(uint64_t first, size_t most);
  // To the next NATS server. An error says why none lets it in.
  absl::Status SwitchServer() { return bus_->SwitchServer(); }
  size_t servers() const { return bus_->servers(); }
  // Why JetStream has refused a message lately, and since the last call. OK if it has refused none.
  absl::Status TakeRefusal();

 private:
  std::string SubjectOf(uint64_t generation) const;
  absl::StatusOr<uint64_t> PositionIn(uint64_t generation, const absl::StatusOr<Bus::Reply>& reply);
  absl::Status Retry(uint64_t generation, Timeout timeout,
                     absl::FunctionRef<absl::Status()> attempt);

  const Name name_;
  std::mutex refusal_mutex_;  // of the next two
  absl::Status refusal_;
  SteadyClock::time_point refused_at_;
  const std::unique_ptr<Bus> bus_;  // last, since its thread uses the rest
};

}  // namespace plimsoll
