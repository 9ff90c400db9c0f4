#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>

#include "plimsoll/engine/ledger/book_change.h"

namespace plimsoll {

// The proposed shifts of commodities' bounds, and the last that became of any.
struct ShiftLog {
  void Apply(const BookChange& change);
  void Add(const ShiftEvent& event);
  void SetAutomatic(const std::string& commodity, bool is_automatic);
  uint64_t last_sequence() const { return events.empty() ? 0 : events.back().sequence; }

  std::map<ShiftTarget, ShiftEvent> proposals;
  std::set<std::string> automatic;
  std::deque<ShiftEvent> events;
};

// A ShiftLog that threads share. Each change goes first to `keep`, under the desk's lock, and is
// made only if that succeeds.
class ShiftDesk {
 public:
  using Keep = std::function<absl::Status(BookChange)>;

  // Gives the proposal that waits already, if there is one.
  absl::StatusOr<ShiftEvent> Propose(const ShiftTarget& target, Decimal size,
                                     uint64_t market_version, const Keep& keep);
  absl::Status NoteApplied(const ShiftTarget& target, Decimal size, uint64_t market_version,
                           const Keep& keep);
  absl::StatusOr<bool> Dismiss(const ShiftTarget& target, uint64_t market_version,
                               const Keep& keep);
  absl::Status DismissAll(uint64_t market_version, const Keep& keep);
  absl::Status SetAutomatic(const std::string& commodity, bool automatic, const Keep& keep);

  bool IsAutomatic(const std::string& commodity) const;
  ShiftStatus Status() const;
  std::vector<ShiftEvent> WaitFor(uint64_t after, std::chrono::milliseconds most) const;

  ShiftLog Copy() const;
  void Restore(ShiftLog log);
  void Follow(const BookChange& change);

 private:
  absl::Status Publish(std::vector<ShiftEvent> events, const Keep& keep);  // needs the lock

  mutable std::mutex mutex_;
  mutable std::condition_variable published_;
  ShiftLog log_;
};

}  // namespace plimsoll
