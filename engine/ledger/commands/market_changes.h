#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/market_data/bound.h"
#include "plimsoll/engine/markets/listed/listings.h"

// Updates, clearings, widenings and shifts share one space of ids, for the whole book.
namespace plimsoll {

using NamedValues = std::map<std::string, Decimal>;

// An intraday update or a clearing.
struct MarketChange {
  RequestId id;               // A clearing's id defaults to its date.
  std::optional<Date> as_of;  // This replaces the date in the market's files.
  // Today's values, by name: a risk factor such as "fx.USD", a price as "listed.NAME",
  // "commodity.NAME" or "bond.NAME", or a fixing as "index.NAME" or "index.NAME@DATE". Rates and
  // volatilities are in percent. Each value stands until a newer one comes.
  NamedValues values;
  bool dry_run = false;       // Answer with a plan, and change nothing.
  bool force = false;         // Go ahead even if the market's controls refuse the change.
  bool reset_values = false;  // Drop all the values that were set before, and take the files'.
  // Instruments to list. They stay through new files that lack them, until they expire.
  std::vector<FutureListing> futures;
  std::vector<OptionListing> options;

  bool operator==(const MarketChange&) const = default;
};

// What an update or a clearing would do, as found by a dry run.
struct MarketPlan {
  static constexpr size_t kLongestList = 10'000;

  // A value that would change. Rates and volatilities are in percent.
  struct Move {
    std::string name;  // It is named as in MarketChange::values.
    Decimal before;
    Decimal after;
    bool operator==(const Move&) const = default;
  };
  // A margin call or a cash call that would be new.
  struct Call {
    AccountId account;
    std::string asset;  // This is empty for a margin call, whose amount is in the base currency.
    Decimal amount;
    bool operator==(const Call&) const = default;
  };

  std::vector<Move> moves;
  std::vector<Call> calls;          // Sorted by account.
  std::vector<std::string> faults;  // If there is any, the change itself would fail.
};

struct MarketResult {
  uint64_t market_version = 0;
  Date as_of;
  std::vector<std::string> warnings;
  bool repeated = false;
  std::vector<std::string> forced;  // The refusals of the controls that `force` overrode.
  std::optional<MarketPlan> plan;   // Only a dry run has a plan.
};

// What became of a price feed's values.
struct PricesResult {
  uint64_t market_version = 0;                 // This market has every value that was not refused.
  std::map<std::string, std::string> refused;  // The reason for each, by name.
  std::vector<std::string> warnings;
};

// Moves one of a future's price limits outward, until the next clearing.
struct Widening {
  RequestId id;
  std::string future;
  Bound side = Bound::kUpper;
  // The new price limit. By default the limit moves out by half of the future's opening limit.
  std::optional<Decimal> limit;

  bool operator==(const Widening&) const = default;
};

struct WideningResult {
  Decimal lower_limit;
  Decimal upper_limit;
  Decimal settlement_price;
  bool repeated = false;
  uint64_t market_version = 0;
};

}  // namespace plimsoll
