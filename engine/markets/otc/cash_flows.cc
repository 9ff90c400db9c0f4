#include "plimsoll/engine/markets/otc/cash_flows.h"

#include <algorithm>

#include "plimsoll/engine/market_data/deal_calendar.h"
#include "plimsoll/engine/market_data/fixings.h"
#include "plimsoll/engine/market_data/schedule.h"

namespace plimsoll {

CashFlows::CashFlows() {
  schedule_.reserve(kMostPeriods + 1);
  flows_.reserve((2 * kMostPeriods) + 1);
}

absl::Status CashFlows::Fill(const MarketData& market, const Leg& leg) {
  PLIMSOLL_TRY(FillOwed(market, leg, /*only_due=*/false));
  for (Flow& flow : flows_) flow.paid = std::max(flow.paid, market.as_of);
  return absl::OkStatus();
}

absl::Status CashFlows::FillDue(const MarketData& market, const Leg& leg) {
  return FillOwed(market, leg, /*only_due=*/true);
}

absl::Status CashFlows::FillOwed(const MarketData& market, const Leg& leg, bool only_due) {
  flows_.clear();
  dates_ = {};
  if (leg.kind == LegKind::kCash) return absl::OkStatus();
  if (leg.kind == LegKind::kPayment || leg.kind == LegKind::kOption) {
    (leg.settled ? dates_.last_settled : dates_.first_owed) = leg.end;
    if (!leg.settled && (!only_due || leg.end <= market.as_of)) AddFixed(leg.end, 1);
    return absl::OkStatus();
  }
  const DealCalendar calendar(market, leg.currency, leg.joint_with, leg.calendar_changes_seen);
  PLIMSOLL_TRY(
      BuildUnadjustedSchedule({leg.start, leg.end, leg.frequency, leg.end_of_month}, schedule_));
  Date end = calendar.Adjust(schedule_.front());
  for (const Date unadjusted : std::span(schedule_).subspan(1)) {
    const Date start = std::exchange(end, calendar.Adjust(unadjusted));
    if (start == end) continue;  // A period of a day or two can vanish when its ends move.
    if (unadjusted <= leg.settled_through) {
      dates_.last_settled = end;
      continue;
    }
    if (!dates_.first_owed) dates_.first_owed = end;
    if (only_due && end > market.as_of) break;
    if (leg.kind == LegKind::kAnnuity) {
      AddFixed(end, YearFraction(leg.day_count, start, end));
      continue;
    }
    const RateIndex& current = market.indices[leg.index];
    const std::optional<RateIndex> as_paid =
        end <= market.as_of ? IndexAsPaid(market, current, end) : std::nullopt;
    const RateIndex& index = as_paid ? *as_paid : current;
    if (only_due && index.overnight) PLIMSOLL_TRY(CheckFixedUpTo(market, index, end));
    PLIMSOLL_TRY(AddFloating(market, leg, index, start, end));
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

absl::Status CashFlows::AddFloating(const MarketData& market, const Leg& leg,
                                    const RateIndex& index, Date start, Date end) {
  // This is what one unit has grown to over the days with known fixings, which `start` moves past.
  double growth = 1;
  if (!index.overnight) {
    PLIMSOLL_ASSIGN(const std::optional<double> fixing,
                    TermFixing(market, index, start, leg.calendar_changes_seen));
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
