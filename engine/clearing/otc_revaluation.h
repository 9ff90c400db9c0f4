#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>

#include "plimsoll/engine/ledger/ledger.h"
#include "plimsoll/engine/limit/exposure.h"

namespace plimsoll {

// A code's over-the-counter sums in another market. They are slow to build, so it follows the code
// through its changes, and touches only what has changed. The market must outlive it.
class OtcRevaluation {
 public:
  // With `settle_since`, this is a clearing: it also settles what fell due after that day.
  OtcRevaluation(const Market& market, std::optional<Date> settle_since)
      : market_(&market), settle_since_(settle_since), exposure_(market) {}

  // Both give up on an error, after which the revaluation is of no more use. The first counts the
  // positions that it put on or took off.
  absl::StatusOr<size_t> CatchUp(std::span<const Position> positions, Workspace& workspace);
  absl::Status SetCash(std::vector<Contribution> balances);

  // For a position that it has not seen. After an error nothing has changed.
  absl::Status PutOn(const Position& position, Workspace& workspace);

  Exposure& exposure() { return exposure_; }
  void AddTo(RevaluationFact& fact) const;

 private:
  struct Entry {
    Position seen;
    Strike strike;     // as it will be
    bool kept = true;  // not if it has matured, or is an order that is cancelled
    Money npv;
    std::vector<StatementLine> lines;
  };

  absl::Status TakeOff(const Entry& entry, Workspace& workspace);
  absl::StatusOr<Instrument> Settle(Entry& entry, Date since, Workspace& workspace) const;
  absl::Status Post(const Contribution& contribution, Holding holding);

  const Market* market_;
  std::optional<Date> settle_since_;
  Exposure exposure_;
  absl::flat_hash_map<const Deal*, Entry> entries_;
  std::vector<Contribution> cash_;  // as posted
};

}  // namespace plimsoll
