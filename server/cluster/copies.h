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

// The copies of one JetStream stream. Both functions ask for the message at each of `positions`,
// and return the answers in the same order. They return Unavailable if no answer comes at all.
class Copies {
 public:
  using Answers = absl::StatusOr<std::vector<CopyAnswer>>;
  // NATS goes on passing requests to a server that is paused or has vanished. So a caller that can
  // do without some answers waits only briefly for them, once others have come.
  enum class Wait : uint8_t { kBriefly, kInFull };

  virtual ~Copies() = default;

  // NATS passes each of these requests to a copy at random, whichever server it is sent to.
  virtual Answers AskAny(std::span<const uint64_t> positions, Wait wait) = 0;
  // This costs NATS more, and fails while the stream or JetStream as a whole has no leader.
  virtual Answers AskLeader(std::span<const uint64_t> positions) = 0;
};

// `bus` must outlive this.
class NatsCopies final : public Copies {
 public:
  NatsCopies(Bus& bus, std::string stream) : bus_(bus), stream_(std::move(stream)) {}

  Answers AskAny(std::span<const uint64_t> positions, Wait wait) override;
  Answers AskLeader(std::span<const uint64_t> positions) override;

 private:
  Bus& bus_;
  const std::string stream_;
};

}  // namespace plimsoll
