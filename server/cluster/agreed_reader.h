#pragma once

#include <atomic>

#include "plimsoll/server/cluster/copies.h"

namespace plimsoll {

// Says which of the messages that a reader gets from one copy are checked against the others.
enum class CrossCheck : uint8_t {
  kNone,  // The caller can tell a wrong message by its content.
  // This checks the last message of each read, and those on each side of a jump in the time stamps,
  // which is the usual trace of an election. Once copies differ, it checks every message near
  // there.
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
  // From now on, every message up to `position` and some way past it is cross-checked.
  void Suspect(uint64_t position);
  // Tells whether two copies have given different messages for one position.
  bool has_met_rival() const { return has_met_rival_; }

 private:
  struct Entry;

  bool IsDue(std::span<const Entry> entries, size_t index) const;
  void Check(Copies& copies, std::span<const uint64_t> positions, std::vector<Entry>& entries);
  // These return the agreed message at the entry's position, or nothing if there may be none.
  std::optional<StoredMessage> JudgeWithLeader(Copies& copies, const Entry& entry,
                                               std::span<const CopyAnswer> answers,
                                               std::optional<StoredMessage> of_leader);
  std::optional<StoredMessage> JudgeWithoutLeader(const Entry& entry,
                                                  std::span<const CopyAnswer> answers);

  const CrossCheck cross_check_;
  std::atomic<uint64_t> suspect_until_ = 0;
  std::atomic<bool> has_met_rival_ = false;
};

}  // namespace plimsoll
