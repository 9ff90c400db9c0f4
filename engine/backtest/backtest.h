#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plimsoll/engine/backtest/coverage.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/scenario/settings.h"

// Tests the margin against history. RunBacktest gives each day's margin beside the loss that
// followed, and coverage.h has the statistics that say whether the margin was exceeded too often.
namespace plimsoll {

struct BacktestOptions {
  Date from;
  Date to;
  size_t refit_days = 1;  // Fitted parameters are kept for this many observation dates.
  // Called as days finish, from any thread but never from two at once.
  std::function<void(size_t done, size_t total)> progress;
};

// One margin through time, beside the loss that followed each day. A gain is a negative loss.
struct MarginTrack {
  std::vector<size_t> ExceptionDays() const;
  std::string name;  // The name of a scenario set, or "combined" for the largest of their margins.
  size_t horizon = 0;
  double confidence = 0;
  std::vector<double> margins;
  std::vector<double> losses;
  Coverage coverage;
};

struct AccountBacktest {
  AccountId account;
  std::vector<MarginTrack> tracks;  // The combined track comes last.
};

struct Backtest {
  std::string base_currency;
  std::vector<Date> dates;
  std::vector<AccountBacktest> accounts;
  std::vector<std::string> warnings;
};

// On each observation date, builds the scenario sets from what was known then, and books the trades
// afresh, with tenors counted from that day and `par` at that day's rates.
absl::StatusOr<Backtest> RunBacktest(const MarketDefinition& market,
                                     const std::vector<Row<Trade>>& trades,
                                     const BacktestOptions& options);

}  // namespace plimsoll
