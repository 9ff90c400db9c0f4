#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <memory>
#include <optional>

#include "plimsoll/engine/book/ledger.h"
#include "plimsoll/engine/limit/exposure.h"

namespace plimsoll {

// An account's sums in another market, built beside the running ones. It follows the account
// through its changes, and touches only what has changed. Not thread-safe.
class Revaluation {
 public:
  // With `settle_since`, this is a clearing: it also settles what fell due after that day.
  Revaluation(std::shared_ptr<const Market> market, std::optional<Date> settle_since)
      : market_(std::move(market)), settle_since_(settle_since), exposure_(*market_) {}

  // After an error the revaluation is of no more use.
  absl::Status CatchUp(const Holdings& holdings);
  size_t last_work() const {
    return last_work_;
  }  // positions that the last call put on or took off

  const Exposure& exposure() const { return exposure_; }
  RevaluationFact ToFact() const;
  // Trades places with an account's own.
  void Exchange(std::shared_ptr<const Market>& market, Exposure& exposure);

 private:
  struct Entry {
    Position seen;
    Strike strike;     // as it will be
    bool kept = true;  // not if it has matured, or is an order that is cancelled
    Money npv;
    std::vector<StatementLine> lines;
  };

  absl::Status PutOn(const Position& position, Workspace& workspace);
  absl::Status TakeOff(const Entry& entry, Workspace& workspace);
  absl::StatusOr<Instrument> Settle(Entry& entry, Date since, Workspace& workspace) const;
  absl::Status Post(const Instrument& instrument, const Strike& strike, Holding holding,
                    Direction direction);
  absl::Status PostBalances(Direction direction);

  std::shared_ptr<const Market> market_;
  std::optional<Date> settle_since_;
  Exposure exposure_;
  absl::flat_hash_map<const Deal*, Entry> entries_;
  std::map<std::string, Decimal> balances_;  // as posted, the entries' lines included
  size_t last_work_ = 0;
};

}  // namespace plimsoll
