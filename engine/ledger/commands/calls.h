#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plimsoll/engine/core/utc_time.h"
#include "plimsoll/engine/ledger/commands/restrictions.h"

namespace plimsoll {

// How a call ended.
//   kMet            A deposit, a trade or a larger allotment has covered it.
//   kLapsed         A change of market or a clearing has taken the shortfall away.
//   kClosedByHouse  The operator's transfer, close-out, correction or adjustment has.
enum class CallOutcome : uint8_t { kOpen, kMet, kLapsed, kClosedByHouse };

constexpr Names<CallOutcome, 4> NamesOf(CallOutcome /*tag*/) {
  return {{{CallOutcome::kOpen, "open"},
           {CallOutcome::kMet, "met"},
           {CallOutcome::kLapsed, "lapsed"},
           {CallOutcome::kClosedByHouse, "closed_by_house"}}};
}

// A margin call lasts while an account's limit without orders is negative, and a cash call while a
// code's balance of one asset is.
struct CallRecord {
  AccountId account;
  uint64_t number = 0;  // The calls of one settlement code are numbered from 1.
  std::string asset;    // This is empty for a margin call, whose amounts are in the base currency.
  Decimal amount;       // This was the shortfall when the call was made.
  UtcTime time;
  UtcTime deadline;
  bool overdue = false;  // The call is still open after its deadline, or was.
  CallOutcome outcome = CallOutcome::kOpen;
  std::optional<UtcTime> ended_at;
  Decimal outstanding;  // This is the shortfall now. It is worked out for each answer.

  bool operator==(const CallRecord&) const = default;
};

struct CallQuery {
  AccountId account;  // Its brokers and sections are included. Leave it empty for all.
  bool with_ended = false;
};

// Calls that were made, that became overdue or that ended, each as it now stands.
struct CallsFact {
  void ForEachTouched(auto& /*touch*/) const {}

  std::vector<CallRecord> calls;
  std::vector<std::pair<AccountId, Trading>> restricted;  // These accounts have an overdue call.
};

}  // namespace plimsoll
