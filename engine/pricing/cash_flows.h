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

  bool operator==(const Flow&) const = default;
};

// Some of a leg's flows. It keeps its room, so that filling it allocates nothing. A missing fixing
// is a FailedPrecondition that names the index and the date.
class CashFlows {
 public:
  CashFlows();

  // Those that are still to come.
  absl::Status Fill(const MarketData& market, const Leg& leg);
  // Those paid after `since`, up to as_of. None is projected.
  absl::Status FillDue(const MarketData& market, const Leg& leg, Date since);

  const std::vector<Flow>& flows() const { return flows_; }
  // Whether the leg has a flow before those that were asked for.
  bool has_earlier_flow() const { return has_earlier_flow_; }

 private:
  absl::Status FillBetween(const MarketData& market, const Leg& leg, Date after, Date until);
  void AddFixed(Date paid, double amount);
  absl::Status AddFloating(const MarketData& market, const Leg& leg, Date start, Date end);

  std::vector<Date> schedule_;
  std::vector<Flow> flows_;
  bool has_earlier_flow_ = false;
};

}  // namespace plimsoll
