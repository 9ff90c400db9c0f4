#pragma once

#include <atomic>

#include "plimsoll/server/cluster/copies.h"

namespace plimsoll {

// Says which of the messages that a reader gets from one copy are checked against the others.
enum class CrossCheck : uint8_t {
  kNone,  // The caller can tell a wrong message by its content.
  // A read's last message, and those on each side of a jump in NATS's time stamps, which is the
  // usual trace of an election. Once any copy is seen to differ, all messages near there.
  kAroundElections,
  kEveryMessage,  // This costs ten requests for each message.
};

// Reads the messages that a stream's copies have agreed on. When a stream's leader fails,
// nats-server 2.9.10 can keep the messages that only that server had in its copy, in place of the
// first ones that the next leader stores. docs/replication.md has the method and its limits.
// Thread-safe.
class AgreedReader {
 public:
  explicit AgreedReader(CrossCheck cross_check) : cross_check_(cross_check) {}

  // Returns up to `most` messages from position `first` on. A copy may lag, so a short list does
  // not prove that the stream ends there. Returns Unavailable if no copy answers.
  absl::StatusOr<std::vector<std::string>> Read(Copies& copies, uint64_t first, size_t most);

 private:
  struct Entry;

  bool IsDue(std::span<const Entry> entries, size_t index) const;
  void Check(Copies& copies, std::span<const uint64_t> positions, std::vector<Entry>& entries);
  std::optional<StoredMessage> Judge(Copies& copies, const Entry& entry,
                                     std::span<const CopyAnswer> of_any, CopyAnswer of_leader);

  const CrossCheck cross_check_;
  // Copies have been seen to differ shortly before this position. Up to it, every message is
  // checked.
  std::atomic<uint64_t> suspect_until_ = 0;
};

}  // namespace plimsoll
