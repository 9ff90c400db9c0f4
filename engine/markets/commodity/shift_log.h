#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/markets/commodity/shifts.h"

namespace plimsoll {

// What one command adds to the log.
struct ShiftLogChange {
  std::vector<ShiftEvent> events;
  // A commodity, and whether its shifts are automatic from now on.
  std::optional<std::pair<std::string, bool>> automatic;
};

// The shifts that wait for the operator, and the latest events. It is stored with the book.
struct ShiftLog {
  void Apply(const ShiftLogChange& change);
  uint64_t last_sequence() const { return events.empty() ? 0 : events.back().sequence; }

  std::map<ShiftTarget, ShiftEvent> proposals;
  std::set<std::string> automatic;
  std::deque<ShiftEvent> events;
};

// A ShiftLog that threads share, and can wait on. Each change is first given to `keep`, under the
// log's lock, so that it can be journalled. The change is made only if that succeeds.
class SharedShiftLog {
 public:
  using Keep = std::function<absl::Status(const ShiftLogChange&)>;

  // If this shift has been proposed already, it gives that proposal and changes nothing.
  absl::StatusOr<ShiftEvent> Propose(const ShiftTarget& target, Decimal size,
                                     uint64_t market_version, const Keep& keep);
  absl::Status NoteApplied(const ShiftTarget& target, Decimal size, uint64_t market_version,
                           const Keep& keep);
  // False if the shift was not proposed.
  absl::StatusOr<bool> Dismiss(const ShiftTarget& target, uint64_t market_version,
                               const Keep& keep);
  absl::Status DismissAll(uint64_t market_version, const Keep& keep);

  absl::Status SetAutomatic(const std::string& commodity, bool automatic, const Keep& keep);
  bool IsAutomatic(const std::string& commodity) const;

  ShiftStatus Status() const;
  // The events after the sequence number `after`. Empty if none comes in time.
  std::vector<ShiftEvent> WaitFor(uint64_t after, std::chrono::milliseconds most) const;

  ShiftLog Copy() const;
  void Restore(ShiftLog log);
  // Makes a change that another server has decided.
  void Follow(const ShiftLogChange& change);

 private:
  // The caller holds the lock.
  absl::Status Publish(std::vector<ShiftEvent> events, const Keep& keep);

  mutable std::mutex mutex_;
  mutable std::condition_variable published_;
  ShiftLog log_;
};

}  // namespace plimsoll
