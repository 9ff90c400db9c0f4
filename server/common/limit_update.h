#pragma once

#include <optional>
#include <vector>

#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/common/utc_time.h"

// The request to watch limits, and the updates that answer it. Servers and clients share them.
namespace plimsoll {

struct WatchQuery {
  static constexpr size_t kMostCodes = 10'000;
  static constexpr size_t kMostLevels = 10;

  // The codes to watch, each with its brokers and sections that have an allotment. An empty list
  // means every code that the caller may see.
  std::vector<AccountId> codes;
  // The levels of use that raise a warning, in percent. An empty list means the server's levels.
  std::vector<Decimal> warn_at;
  bool alerts_only = false;  // If this is set, updates whose event is kChanged are left out.
  bool call_alerts = false;  // This keeps those of them that have calls or flagged fills.
};

// How an update compares with the last one that the same watcher was sent for the account.
//   kChanged     The figures moved, and crossed no warning level.
//   kWarning     Use has reached a higher warning level.
//   kMarginCall  The account has gone into a margin call.
//   kEased       The account has left a margin call, or its use has fallen below a level.
//   kEnded       The account has lost its allotment, has been closed, or has left the shard.
enum class LimitEvent : uint8_t { kChanged, kWarning, kMarginCall, kEased, kEnded };

constexpr Names<LimitEvent, 5> NamesOf(LimitEvent /*tag*/) {
  return {{{LimitEvent::kChanged, "changed"},
           {LimitEvent::kWarning, "warning"},
           {LimitEvent::kMarginCall, "margin_call"},
           {LimitEvent::kEased, "eased"},
           {LimitEvent::kEnded, "ended"}}};
}

// The latest state of a code, or of a broker or a section with an allotment.
struct LimitUpdate {
  AccountId account;
  AccountId code;
  LimitEvent event = LimitEvent::kChanged;
  Money limit;
  // A code's funds are value + listed_cash + commodity_value. Another account's are its allotment.
  Money funds;
  // Use is (funds - limit) / funds, in percent: funds of 200 and a limit of 50 give 75. It is empty
  // if the limit is negative and there are no funds.
  std::optional<Decimal> use;
  std::optional<Decimal> warning;  // This is the highest warning level that `use` has reached.
  bool margin_call = false;
  Trading trading = Trading::kOpen;
  uint64_t market_version = 0;
  UtcTime time;
  std::string member;
  bool closed = false;  // The code has been closed, or is no longer the watching member's.
  // The calls that were made, became overdue or ended since the watcher's last update, so one that
  // came and went in between is here too. The first update has the open ones.
  std::vector<CallRecord> calls;
  uint64_t flagged_fills = 0;  // So many of a code's fills were flagged since the last update.

  bool HasCallsOrFlags() const { return !calls.empty() || flagged_fills > 0; }
};

}  // namespace plimsoll
