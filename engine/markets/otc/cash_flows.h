#pragma once

#include <vector>

#include "plimsoll/engine/markets/otc/leg.h"

namespace plimsoll {

// An amount that is discounted from `paid`. If `projected`, it first grows by P(from) / P(paid) on
// the index's curve.
struct Flow {
  Date paid;
  double amount = 0;
  bool projected = false;
  Date from;

  bool operator==(const Flow&) const = default;
};

// Some of a leg's flows. It keeps its room, so that filling it allocates nothing. A missing fixing
// is a FailedPrecondition that names the index and the date.
class CashFlows {
 public:
  CashFlows();

  // All that are owed. One that is due counts as paid today, and so at its face value.
  absl::Status Fill(const MarketData& market, const Leg& leg);
  // Only those that are due, each on its own date and on real fixings. None is projected.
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
