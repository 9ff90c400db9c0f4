#pragma once

#include <vector>

#include "plimsoll/engine/pricing/leg.h"

namespace plimsoll {

// An amount that is discounted from `paid`. If `projected`, it first grows by P(from) / P(paid) on
// the index's curve.
struct Flow {
  Date paid;
  double amount = 0;
  bool projected = false;
  Date from;
};

// A leg's flows that are still to come. It keeps its room, so that filling it allocates nothing.
class CashFlows {
 public:
  CashFlows();

  // A missing fixing is a FailedPrecondition that names the index and the date.
  absl::Status Fill(const MarketData& market, const Leg& leg);

  const std::vector<Flow>& flows() const { return flows_; }
  bool has_past_flow() const { return has_past_flow_; }

 private:
  void AddFixed(Date paid, double amount);
  absl::Status AddFloating(const MarketData& market, const Leg& leg, Date start, Date end);

  std::vector<Date> schedule_;
  std::vector<Flow> flows_;
  bool has_past_flow_ = false;
};

}  // namespace plimsoll
