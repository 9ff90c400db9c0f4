#pragma once

#include <vector>

#include "plimsoll/engine/markets/otc/leg.h"

namespace plimsoll {

// An amount that is paid on a date. A `projected` flow is a floating coupon that has not fixed: its
// amount is first multiplied by P(from) / P(paid), where P discounts on the index's curve.
struct Flow {
  Date paid;
  double amount = 0;
  bool projected = false;
  Date from;

  bool operator==(const Flow&) const = default;
};

// A reusable list of a leg's flows. It keeps its capacity, so filling it allocates nothing. A
// missing fixing is a FailedPrecondition that names the index and the date.
class CashFlows {
 public:
  CashFlows();

  // Lists every flow that is still owed. One whose date has come counts at its face value.
  absl::Status Fill(const MarketData& market, const Leg& leg);
  // Lists only the owed flows whose date has come, for a clearing to pay. They use real fixings.
  absl::Status FillDue(const MarketData& market, const Leg& leg);

  const std::vector<Flow>& flows() const { return flows_; }
  const FlowDates& dates() const { return dates_; }

 private:
  absl::Status FillOwed(const MarketData& market, const Leg& leg, bool only_due);
  void AddFixed(Date paid, double amount);
  absl::Status AddFloating(const MarketData& market, const Leg& leg, const RateIndex& index,
                           Date start, Date end);

  std::vector<Date> schedule_;
  std::vector<Flow> flows_;
  FlowDates dates_;
};

}  // namespace plimsoll
