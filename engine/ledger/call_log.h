#pragma once

#include <cstdint>
#include <vector>

#include "plimsoll/engine/ledger/commands/calls.h"

namespace plimsoll {

// The calls on one settlement code and on its brokers and sections.
struct CallLog {
  static constexpr size_t kEndedKept = 100;  // Older calls are only in the audit.

  uint64_t NextNumber() const { return ended_count + open.size() + 1; }
  // Takes a new call, or the new state of an open one.
  void Apply(const CallRecord& call);

  std::vector<CallRecord> open;   // They are in the order of their numbers.
  std::vector<CallRecord> ended;  // They are in the order of their ending.
  uint64_t ended_count = 0;       // This includes those that are no longer kept.
};

}  // namespace plimsoll
