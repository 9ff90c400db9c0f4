#pragma once

#include <absl/time/time.h>

#include <optional>
#include <span>

#include "plimsoll/server/cluster/bus.h"

namespace plimsoll {

struct StoredMessage {
  bool operator==(const StoredMessage&) const = default;

  absl::Time stamp;  // The leader that received the message set this, and every copy keeps it.
  std::string bytes;
};

// What one copy of a stream says when it is asked for a message.
struct CopyAnswer {
  bool has_come = false;
  std::optional<StoredMessage> message;  // This is empty if the copy lacks the message.
};

// The copies of one JetStream stream. A reader cannot choose among them: NATS passes each request
// to a copy at random, whichever server the reader is connected to.
class Copies {
 public:
  virtual ~Copies() = default;

  // Asks for the message at each of `sequences`, and returns the answers in the same order.
  virtual absl::StatusOr<std::vector<CopyAnswer>> AskAny(std::span<const uint64_t> sequences) = 0;
  // Asks the stream's leader. This costs NATS more, and fails while JetStream holds an election.
  virtual absl::StatusOr<std::optional<StoredMessage>> AskLeader(uint64_t sequence) = 0;
};

// `bus` must outlive this.
class NatsCopies final : public Copies {
 public:
  NatsCopies(Bus& bus, std::string stream) : bus_(bus), stream_(std::move(stream)) {}

  absl::StatusOr<std::vector<CopyAnswer>> AskAny(std::span<const uint64_t> sequences) override;
  absl::StatusOr<std::optional<StoredMessage>> AskLeader(uint64_t sequence) override;

 private:
  absl::StatusOr<std::vector<CopyAnswer>> AskAtOnce(std::span<const uint64_t> sequences);

  Bus& bus_;
  const std::string stream_;
};

}  // namespace plimsoll
