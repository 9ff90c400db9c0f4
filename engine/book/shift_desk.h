#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <set>

#include "plimsoll/engine/book/answers.h"

namespace plimsoll {

// The proposed shifts of commodities' bounds, and the last that became of any. Thread-safe.
class ShiftDesk {
 public:
  // Gives the proposal that waits already, if there is one.
  absl::StatusOr<ShiftEvent> Propose(const ShiftTarget& target, Decimal size,
                                     uint64_t market_version);
  ShiftEvent NoteApplied(const ShiftTarget& target, Decimal size, uint64_t market_version);
  bool Dismiss(const ShiftTarget& target, uint64_t market_version);
  void DismissAll(uint64_t market_version);

  void SetAutomatic(const std::string& commodity, bool automatic);
  bool IsAutomatic(const std::string& commodity) const;

  ShiftStatus Status() const;
  std::vector<ShiftEvent> WaitFor(uint64_t after, std::chrono::milliseconds most) const;

 private:
  ShiftEvent Publish(ShiftEvent event);  // needs the lock

  mutable std::mutex mutex_;
  mutable std::condition_variable published_;
  std::map<ShiftTarget, ShiftEvent> proposals_;
  std::set<std::string> automatic_;
  std::deque<ShiftEvent> events_;
  uint64_t last_sequence_ = 0;
};

}  // namespace plimsoll
