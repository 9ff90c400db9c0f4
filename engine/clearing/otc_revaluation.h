#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <set>
#include <span>

#include "plimsoll/engine/clearing/revaluation_faults.h"
#include "plimsoll/engine/limit/exposure.h"

namespace plimsoll {

// A code's over-the-counter sums in another market. They are slow to build, so it follows the code
// through its changes, and touches only what has changed. The market must outlive it.
class OtcRevaluation {
 public:
  using Expiries = std::set<std::pair<std::string, Date>>;  // each a currency and a day

  OtcRevaluation(const Market& market, Occasion occasion)
      : market_(&market), occasion_(occasion), exposure_(market) {}

  // Counts the positions that it put on or took off. One that is at fault is left out.
  size_t CatchUp(std::span<const HeldDeal> positions, Workspace& workspace,
                 RevaluationFaults& faults);
  // Once after each catching up.
  absl::Status PostCash(const Contribution& balance);

  // For a position that it has not seen. After an error it is left out.
  absl::Status PutOn(const HeldDeal& position, Workspace& workspace);

  Exposure& exposure() { return exposure_; }
  // Both give what it has so far. An order can still be cancelled to make room for cash.
  void AddTrades(RevaluationFact& fact, Expiries& expiries) const;
  void AddCancelledOrders(RevaluationFact& fact) const;

 private:
  struct Entry {
    HeldDeal seen;
    ResolvedTerms resolved;  // as it will be
    bool kept = true;        // not if it has matured, or is an order that is cancelled
    Money npv;
    Ticks gross = 0;
    std::vector<StatementLine> lines;
    std::optional<Date> expired_on;  // of an option that this clearing ends
  };

  absl::Status PutOrder(Entry& entry, Workspace& workspace);
  absl::Status PutTrade(Entry& entry, Workspace& workspace);
  absl::Status PostEntry(const Instrument& instrument, Entry& entry);
  void TakeOff(const Entry& entry, Workspace& workspace);
  absl::StatusOr<Instrument> Settle(Entry& entry, Workspace& workspace) const;
  absl::Status Post(const Contribution& contribution, Holding holding);
  bool CancelOrderLargerThan(Ticks gross);

  const Market* market_;
  Occasion occasion_;
  Exposure exposure_;
  absl::flat_hash_map<const Deal*, Entry> entries_;
  std::vector<Contribution> cash_;  // as posted
};

}  // namespace plimsoll
