#pragma once

#include "plimsoll/server/cluster/copies.h"

// When a stream's leader fails, nats-server 2.9.10 can keep the messages that only that server had
// in its copy, in place of the first ones that the next leader stores. This file reads past such a
// wrong copy. docs/replication.md has the method and its limits.
namespace plimsoll {

// Says which of the messages that a reader gets are compared with the other copies.
enum class Comparison : uint8_t {
  // The last message, and each one before a jump in the time stamps. An election lies between a
  // wrong message and the next right one, so every run of wrong messages ends in one of those.
  kEndsOfRuns,
  // This costs nine requests for each message, and does not depend on NATS's clocks.
  kEveryMessage,
};

// Returns up to `most` messages from sequence `first` on. A copy may lag, so a short list does not
// prove that the stream ends there. Returns Unavailable if no copy answers, or if the copies differ
// and their leader does not answer.
absl::StatusOr<std::vector<std::string>> ReadAgreedMessages(Copies& copies, uint64_t first,
                                                            size_t most, Comparison comparison);

}  // namespace plimsoll
