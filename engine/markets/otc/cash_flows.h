#pragma once

#include <vector>

#include "plimsoll/engine/markets/otc/coupons.h"

namespace plimsoll {

// An amount that is paid on a date. If the flow has a projection, the amount is first multiplied by
// that.
struct Flow {
  bool is_projected() const { return projection.kind != Projection::Kind::kNone; }

  Date paid;
  double amount = 0;
  Projection projection;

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
  void AddCoupon(const MarketData& market, const Leg& leg, Date paid, const Coupon& coupon);

  std::vector<Date> schedule_;
  std::vector<Flow> flows_;
  FlowDates dates_;
};

}  // namespace plimsoll
