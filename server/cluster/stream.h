#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "plimsoll/server/cluster/agreed_reader.h"
#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/cluster/position.h"

namespace plimsoll {

using SteadyClock = std::chrono::steady_clock;

// An append-only list of messages in JetStream, with a connection of its own. A message may be
// stored twice, and readers must allow for that. Thread-safe.
//
// The list is divided into generations (see position.h). Generation 0 has a JetStream stream of its
// own, and later generations take turns in a ring of three more. The list stays bounded because a
// stream of the ring is emptied before its next turn. A stream that is in use is never purged,
// since a NATS server that replays a purge deletes all that the stream held at the time.
// docs/replication.md has the reasons.
class Stream {
 public:
  // The names of generation 0's stream. The ring's streams add "_R1" to "_R3" to `stream`, and ".1"
  // to ".3" to `subject`.
  struct Name {
    std::string stream;
    std::string subject;
    std::string purpose;  // This goes in the stream's description, which is checked before use.
  };
  // The positions of the first and last message of a generation, as the stream's leader gives them.
  struct Extent {
    uint64_t first = 0;  // This is one past `last` if the stream is empty.
    uint64_t last = 0;
    size_t replicas = 0;
  };
  // Receives the position at which NATS has stored a message, or the reason why it has not.
  using Stored = std::function<void(const absl::StatusOr<uint64_t>& position)>;
  using Timeout = SteadyClock::duration;

  static constexpr int kFormat = 3;  // This release reads streams and messages up to this format.
  static constexpr uint64_t kRingSize = 3;
  // This allows for a few NATS elections.
  static constexpr std::chrono::seconds kStartupTimeout{30};

  // Connects to NATS, and does not check that the stream exists. Make and Inspect do that.
  static absl::StatusOr<std::unique_ptr<Stream>> Connect(
      const NatsOptions& options, Name name, CrossCheck cross_check = CrossCheck::kAroundElections);

  Stream(std::unique_ptr<Bus> bus, Name name, CrossCheck cross_check)
      : name_(std::move(name)), reader_(cross_check), bus_(std::move(bus)) {}

  std::string NameOf(uint64_t generation) const;

  // Sends a message without waiting. `stored` is called on the NATS library's thread, and never if
  // the acknowledgement is lost.
  absl::Status Publish(uint64_t generation, std::string_view bytes, Stored stored);

  // Make, Inspect, Append and ReadAll retry through other NATS servers until `timeout` has passed,
  // and then return Unavailable. A timeout of zero means one attempt. A missing stream is NotFound,
  // but only once NATS has said so for eight seconds without a break, or for the whole timeout. A
  // NATS server that has just started says the same of streams that it has yet to open.
  //
  // Make creates the generation's stream, unless it exists.
  absl::Status Make(uint64_t generation, size_t replicas, Timeout timeout);
  absl::StatusOr<Extent> Inspect(uint64_t generation, Timeout timeout);
  // Stores a message, and returns its position.
  absl::StatusOr<uint64_t> Append(uint64_t generation, std::string_view bytes, Timeout timeout);

  // Passes every message from `first` to `last` to `take`, requesting `at_once` at a time. They
  // must all exist, and be in one generation.
  absl::Status ReadAll(uint64_t first, uint64_t last, size_t at_once, Timeout timeout,
                       absl::FunctionRef<absl::Status(std::string_view)> take);

  // Empties the ring's stream that holds position `last`, leaving only the message `marker`. NATS
  // refuses if any message has come after `last`, so a request that arrives late does nothing.
  absl::Status Empty(uint64_t last, std::string_view marker);
  // Purges generation 0's stream. Call it only once nothing there can be needed again.
  absl::Status EmptyGenerationZero();

  // Returns up to `most` messages from position `first` on, as AgreedReader does. A copy
  // of the stream may lag, so a short list does not prove that the stream ends there.
  absl::StatusOr<std::vector<std::string>> Read(uint64_t first, size_t most);
  AgreedReader& reader() { return reader_; }
  // Connects to the next NATS server that accepts it. The error says why none does.
  absl::Status SwitchServer() { return bus_->SwitchServer(); }
  // Returns why JetStream last refused a message, and forgets that. Returns OK if there has been no
  // recent refusal.
  absl::Status TakeRefusal();

 private:
  std::string SubjectOf(uint64_t generation) const;
  absl::StatusOr<uint64_t> PositionIn(uint64_t generation, const absl::StatusOr<Bus::Reply>& reply);
  absl::Status Retry(uint64_t generation, Timeout timeout,
                     absl::FunctionRef<absl::Status()> attempt);

  const Name name_;
  AgreedReader reader_;
  std::mutex refusal_mutex_;  // This guards refusal_ and refused_at_.
  absl::Status refusal_;
  SteadyClock::time_point refused_at_;
  // The bus comes last so that it is destroyed first, since its callbacks use the other members.
  const std::unique_ptr<Bus> bus_;
};

}  // namespace plimsoll
