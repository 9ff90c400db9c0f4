#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"

// Questions about what a book has not done, and their answers.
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

  AccountId account;  // empty for a code that holds nothing
  std::vector<Cancellation> order_cancellations;
  std::vector<TradeCancellation> trade_cancellations;
  std::vector<Row<Trade>> trades;
  std::vector<Row<CollateralMove>> collateral;
};

struct WhatIfResult {
  AccountLimit before;  // of the basket's account
  AccountLimit after;
  std::vector<Money> trade_values;
  std::vector<CollateralResult> collateral;  // one that is refused is left out of `after`
};

struct SizeQuery {
  AccountId account;
  Deal deal;  // its size may be left out, unless `other_notional` is to keep in step with it
  Decimal step{1};
};

struct LargestSize {
  Decimal size;                      // a whole number of steps; zero if none would pass
  std::optional<Decision> decision;  // at that size
  // At one step more. Empty if that is more than the book can hold.
  std::optional<Decision> refusal;
  std::optional<Decimal> other_notional;  // at that size
  uint64_t market_version = 0;
};

struct StressQuery {
  static constexpr size_t kMostShifts = 1'000;

  AccountId account;  // a code; empty for all
  // From today's values, as in {"fx.USD", "+15%"} or {"curve.RUB", "-150bp"}. Beside the risk
  // factors there are "listed", "listed_vol" and "commodity", each alone or with a dot and a name.
  std::map<std::string, std::string> shifts;
};

struct StressedCode {
  AccountId account;
  Money value;      // today's, of its collateral and trades
  Money loss;       // negative for a gain
  Money uncovered;  // max(0, loss - value)

  bool operator==(const StressedCode&) const = default;
};

struct StressResult {
  std::vector<StressedCode> codes;  // by what is left after the loss, the least first
  Money two_largest;                // of the uncovered losses, summed
  uint64_t market_version = 0;
  std::vector<AccountId> faulty;  // the codes that are left out, since they cannot be valued

  bool operator==(const StressResult&) const = default;
};

}  // namespace plimsoll
