#pragma once

#include <optional>
#include <vector>

#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/common/utc_time.h"

// What a server says to those who watch its limits.
namespace plimsoll {

struct WatchQuery {
  static constexpr size_t kMostCodes = 10'000;
  static constexpr size_t kMostLevels = 10;

  std::vector<AccountId> codes;  // each with the allotments under it; empty for all
  std::vector<Decimal> warn_at;  // levels of use, in percent; empty for the server's own
  bool alerts_only = false;      // leaves out kChanged
};

// Beside the last update that the same reader was sent of the account.
enum class LimitEvent : uint8_t { kChanged, kWarning, kMarginCall, kEased, kEnded };

constexpr Names<LimitEvent, 5> NamesOf(LimitEvent /*tag*/) {
  return {{{LimitEvent::kChanged, "changed"},
           {LimitEvent::kWarning, "warning"},
           {LimitEvent::kMarginCall, "margin_call"},
           {LimitEvent::kEased, "eased"},
           {LimitEvent::kEnded, "ended"}}};  // it has lost its allotment, or left the shard
}

// The latest state of a code, or of a broker or a section with an allotment.
struct LimitUpdate {
  AccountId account;
  AccountId code;
  LimitEvent event = LimitEvent::kChanged;
  Money limit;
  Money funds;  // a code's value + listed_cash + commodity_value, or else the allotment
  // (funds - limit) / funds, in percent. Empty if the limit is negative and there are no funds.
  std::optional<Decimal> use;
  std::optional<Decimal> warning;  // the highest level that it has reached
  bool margin_call = false;
  Trading trading = Trading::kOpen;
  uint64_t market_version = 0;
  UtcTime time;
};

}  // namespace plimsoll
