#include "plimsoll/engine/pricing/cash_flows.h"

#include <algorithm>
#include <limits>

#include "plimsoll/engine/market_data/fixings.h"
#include "plimsoll/engine/market_data/schedule.h"

namespace plimsoll {

CashFlows::CashFlows() {
  schedule_.reserve(kMostPeriods + 1);
  flows_.reserve((2 * kMostPeriods) + 1);
}

absl::Status CashFlows::Fill(const MarketData& market, const Leg& leg) {
  return FillBetween(market, leg, market.as_of, Date::FromDays(std::numeric_limits<int>::max()));
}

absl::Status CashFlows::FillDue(const MarketData& market, const Leg& leg, Date since) {
  return FillBetween(market, leg, since, market.as_of);
}

absl::Status CashFlows::FillBetween(const MarketData& market, const Leg& leg, Date after,
                                    Date until) {
  flows_.clear();
  has_earlier_flow_ = false;
  if (leg.kind == LegKind::kCash) return absl::OkStatus();
  if (leg.kind == LegKind::kPayment || leg.kind == LegKind::kOption) {
    has_earlier_flow_ = leg.end <= after;
    if (after < leg.end && leg.end <= until) AddFixed(leg.end, 1);
    return absl::OkStatus();
  }
  const JointCalendar calendar(*market.currencies[leg.currency].calendar,
                               *market.currencies[leg.joint_with].calendar);
  PLIMSOLL_TRY(
      BuildSchedule({leg.start, leg.end, leg.frequency, leg.end_of_month}, calendar, schedule_));
  for (size_t i = 1; i < schedule_.size() && schedule_[i] <= until; ++i) {
    const Date start = schedule_[i - 1];
    const Date end = schedule_[i];
    if (end <= after) {
      has_earlier_flow_ = true;
    } else if (leg.kind == LegKind::kAnnuity) {
      AddFixed(end, YearFraction(leg.day_count, start, end));
    } else {
      PLIMSOLL_TRY(AddFloating(market, leg, start, end));
    }
  }
  return absl::OkStatus();
}

void CashFlows::AddFixed(Date paid, double amount) {
  if (flows_.empty() || flows_.back().projected || flows_.back().paid != paid) {
    flows_.push_back({paid, amount});
    return;
  }
  flows_.back().amount += amount;
  if (flows_.back().amount == 0) flows_.pop_back();
}

absl::Status CashFlows::AddFloating(const MarketData& market, const Leg& leg, Date start,
                                    Date end) {
  const RateIndex& index = market.indices[leg.index];
  double growth = 1;  // up to `start`, once that has moved past the days that are known
  if (!index.overnight) {
    PLIMSOLL_ASSIGN(const std::optional<double> fixing, TermFixing(market, index, start));
    if (fixing) {
      AddFixed(end, *fixing * YearFraction(index.day_count, start, end));
      return absl::OkStatus();
    }
  } else if (start < market.as_of) {
    PLIMSOLL_ASSIGN(growth, OvernightGrowth(market, index, start, std::min(end, market.as_of)));
    if (end <= market.as_of) {
      AddFixed(end, growth - 1);
      return absl::OkStatus();
    }
    start = market.as_of;
  }
  // The coupon is growth x P(start) / P(end) - 1. On one curve its first part is worth a payment at
  // the start, and cancels the second part of the coupon before.
  if (index.curve == leg.discount) {
    AddFixed(start, growth);
  } else {
    flows_.push_back({.paid = end, .amount = growth, .projected = true, .from = start});
  }
  AddFixed(end, -1);
  return absl::OkStatus();
}

}  // namespace plimsoll
