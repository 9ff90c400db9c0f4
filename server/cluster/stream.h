#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "plimsoll/server/cluster/bus.h"

namespace plimsoll {

using SteadyClock = std::chrono::steady_clock;

// A JetStream stream as a list of messages, at positions from 1, on a connection of its own.
// Thread-safe.
//
// Nothing here uses its check for duplicates or its expected sequences, so a message may be stored
// twice, and whoever reads must allow for that. docs/cluster.md has the reasons.
class Stream {
 public:
  struct Name {
    std::string stream;
    std::string subject;
    std::string purpose;  // a stream that says otherwise is refused
  };
  using Stored = std::function<void(const absl::StatusOr<uint64_t>& position)>;

  static constexpr int kFormat = 1;
  static constexpr std::chrono::seconds kPatienceAtStart{30};  // a few of NATS's elections

  // NotFound if there is none, and it may not be made.
  static absl::StatusOr<std::unique_ptr<Stream>> Open(const NatsOptions& options, Name name,
                                                      bool may_make);

  Stream(std::unique_ptr<Bus> bus, Name name) : name_(std::move(name)), bus_(std::move(bus)) {}

  const std::string& name() const { return name_.stream; }

  // Does not wait. `stored` is called as a Bus::Done is.
  absl::Status Publish(std::string_view bytes, Stored stored);
  // These try again through other servers until `patience` is used up.
  absl::StatusOr<uint64_t> Append(std::string_view bytes, SteadyClock::duration patience);
  absl::StatusOr<uint64_t> LastPosition(SteadyClock::duration patience);
  absl::Status PurgeBefore(uint64_t position, SteadyClock::duration patience);
  // Gives `take` every message from `first` to `last`, which must be there.
  absl::Status ReadAll(uint64_t first, uint64_t last, size_t at_once,
                       SteadyClock::duration patience,
                       absl::FunctionRef<absl::Status(std::string_view)> take);

  // Those of the next `most` that one copy of the stream has now, which may lag.
  absl::StatusOr<std::vector<std::string>> Read(uint64_t first, size_t most);
  void MoveOn() { bus_->MoveOn().IgnoreError(); }

 private:
  absl::Status Persist(SteadyClock::duration patience, absl::FunctionRef<absl::Status()> attempt);
  absl::Status Ensure(size_t replicas, bool may_make);

  const Name name_;
  const std::unique_ptr<Bus> bus_;
};

}  // namespace plimsoll
