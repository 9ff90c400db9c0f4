#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/markets/otc/otc_exposure.h"

namespace plimsoll {

// A code's over-the-counter sums in the next snapshot. At a clearing it also pays each trade's due
// flows and its variation margin. The sums are slow to build, so each round prices only the deals
// that have changed since the last. Both snapshots must outlive it.
class OtcRevaluation {
 public:
  OtcRevaluation(const OtcMarket& next, const OtcMarket* running, Occasion occasion);

  // Does most of the first round for many new revaluations to one snapshot, on every core. It takes
  // the deals by date and not by code, so that those with the same flows share their legs. A deal
  // that fails is left for PutTrades to report.
  static void StartTogether(std::span<OtcRevaluation* const> all,
                            const std::function<std::vector<AccountHoldings>(size_t)>& holdings_of);

  // market_interface.h describes these. Orders are priced with the trades here, and PutOrders only
  // reports those that were cancelled.
  size_t PutTrades(std::span<const AccountHoldings> accounts, Workspace& workspace,
                   RevaluationReport& report);
  absl::Status PutBalance(const Contribution& balance);
  void PutOrders(std::span<const AccountHoldings> accounts, Workspace& workspace,
                 RevaluationReport& report);
  void Clear();
  void SwapWith(OtcExposure& exposure);

 private:
  struct Entry {
    HeldDeal seen;
    ResolvedTerms resolved;  // The terms after this change of market.
    bool kept = true;        // False for a trade that has matured, or an order that is cancelled.
    Money npv;
    Ticks gross = 0;
    std::vector<StatementLine> lines;
    std::optional<Date> expired_on;  // Set for an option that this clearing ends.
  };

  size_t CatchUp(std::span<const AccountHoldings> accounts, Workspace& workspace,
                 RevaluationFaults& faults);
  void ReportTrades(RevaluationReport& report) const;
  // After an error, the deal is left out of the sums.
  absl::Status PutOn(const HeldDeal& held, Workspace& workspace);
  absl::Status PutOrder(Entry& entry, Workspace& workspace);
  absl::Status PutTrade(Entry& entry, Workspace& workspace);
  absl::Status PostEntry(const Instrument& instrument, Entry& entry);
  void TakeOff(const Entry& entry, Workspace& workspace);
  absl::StatusOr<Instrument> Settle(Entry& entry, Workspace& workspace) const;
  absl::Status Post(const Contribution& contribution, HeldAs held_as);
  bool CancelOrderLargerThan(Ticks gross);

  const OtcMarket* market_;
  const OtcMarket* running_;
  Occasion occasion_;
  // Null while the code can keep its own sums, because both snapshots share this market.
  std::unique_ptr<OtcExposure> exposure_;
  absl::flat_hash_map<const Deal*, Entry> entries_;
  std::vector<Contribution> posted_cash_;
};

}  // namespace plimsoll
