#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"

// The arguments and answers of WhatIf, FindLargestSize and RunStress.
namespace plimsoll {

// Commands for one code, tried in the order of these lists. Their own ids are not looked at, and an
// empty account stands for the basket's.
struct Basket {
  static constexpr size_t kMostCommands = 1'000;

  static absl::Status CheckSize(size_t commands) {
    if (commands <= kMostCommands) return absl::OkStatus();
    return BadInput("the basket has {} commands, and may have at most {}", commands, kMostCommands);
  }
  size_t size() const {
    return order_cancellations.size() + trade_cancellations.size() + trades.size() +
           collateral.size();
  }

  AccountId account;  // Leave this empty to try the basket on a code that holds nothing.
  std::vector<Cancellation> order_cancellations;
  std::vector<TradeCancellation> trade_cancellations;
  std::vector<Row<Trade>> trades;
  std::vector<Row<CollateralMove>> collateral;
};

struct WhatIfResult {
  AccountLimit before;  // The limit of the basket's account.
  AccountLimit after;
  std::vector<Money> trade_values;
  std::vector<CollateralResult> collateral;  // A move that is refused does not count in `after`.
};

struct SizeQuery {
  AccountId account;
  Deal deal;  // It needs a size only to give the ratio of `other_notional` to the notional.
  Decimal step{1};
};

struct LargestSize {
  Decimal size;  // A whole number of steps. It is zero if no size would be accepted.
  std::optional<Decision> decision;  // The decision at that size.
  // The decision at one step more. It is empty if the book cannot hold that much.
  std::optional<Decision> refusal;
  std::optional<Decimal> other_notional;  // The other notional that goes with that size.
  uint64_t market_version = 0;
};

struct StressQuery {
  static constexpr size_t kMostShifts = 1'000;

  AccountId account;  // A settlement code, or empty for all of them.
  // Shifts from today's values, as in {"fx.USD", "+15%"} or {"curve.RUB", "-150bp"}. Beside the
  // risk factors there are "listed", "listed_vol", "commodity" and "bond", each alone or with a dot
  // and a name.
  std::map<std::string, std::string> shifts;
  // The name of a stress in the market file. `shifts` then adds to its own, or replaces them.
  std::string saved;
};

struct StressedCode {
  AccountId account;
  Money value;      // Today's value of its collateral and trades.
  Money loss;       // A gain is negative.
  Money uncovered;  // This is max(0, loss - value).
  std::string member;
  std::string group;

  bool operator==(const StressedCode&) const = default;
};

// The codes that would default together: those of a group of affiliates, those of a member that is
// in no group, or one code that has no member. It has the name of that group, member or code.
struct StressedGroup {
  std::string name;
  std::vector<AccountId> codes;
  Money uncovered;  // One code's surplus does not cover another's loss.

  bool operator==(const StressedGroup&) const = default;
};

struct StressResult {
  std::vector<StressedCode> codes;  // The code with the least left after its loss comes first.
  Money two_largest;                // The sum of the two largest uncovered losses.
  uint64_t market_version = 0;
  std::vector<AccountId> faulty;      // These codes are left out, since they cannot be valued.
  std::vector<StressedGroup> groups;  // The largest uncovered loss comes first.
  Money two_largest_groups;

  bool operator==(const StressResult&) const = default;
};

}  // namespace plimsoll
