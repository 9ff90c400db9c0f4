#include "plimsoll/engine/pricing/cash_flows.h"

#include "plimsoll/engine/pricing/schedule.h"

namespace plimsoll {

CashFlows::CashFlows() {
  schedule_.reserve(kMostPeriods + 1);
  flows_.reserve((2 * kMostPeriods) + 1);
}

absl::Status CashFlows::Fill(const MarketData& market, const Leg& leg) {
  flows_.clear();
  has_past_flow_ = false;
  if (leg.kind == LegKind::kCash) return absl::OkStatus();
  if (leg.kind == LegKind::kPayment) {
    has_past_flow_ = leg.end <= market.as_of;
    if (!has_past_flow_) AddFixed(leg.end, 1);
    return absl::OkStatus();
  }
  const JointCalendar calendar(*market.currencies[leg.currency].calendar);
  PLIMSOLL_TRY(
      BuildSchedule({leg.start, leg.end, leg.frequency, leg.end_of_month}, calendar, schedule_));
  for (size_t i = 1; i < schedule_.size(); ++i) {
    const Date start = schedule_[i - 1];
    const Date end = schedule_[i];
    if (end <= market.as_of) {
      has_past_flow_ = true;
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
  const Date fixing_date = JointCalendar(*market.currencies[index.currency].calendar)
                               .AddBusinessDays(start, -index.fixing_days);
  if (fixing_date <= market.as_of) {
    if (const auto fixing = index.fixings ? index.fixings->On(fixing_date) : std::nullopt) {
      AddFixed(end, *fixing * YearFraction(index.day_count, start, end));
      return absl::OkStatus();
    }
    if (fixing_date < market.as_of) {
      return absl::FailedPreconditionError(
          fmt::format("index: {} has no fixing for {}", index.name, fixing_date.ToString()));
    }
  }
  // The coupon is P(start) / P(end) - 1. On one curve its first part is worth a payment at the
  // start, and cancels the second part of the coupon before.
  if (index.curve == leg.discount) {
    AddFixed(start, 1);
  } else {
    flows_.push_back({.paid = end, .amount = 1, .projected = true, .from = start});
  }
  AddFixed(end, -1);
  return absl::OkStatus();
}

}  // namespace plimsoll
