#include "plimsoll/engine/markets/otc/cash_flows.h"

#include <algorithm>

#include "plimsoll/engine/markets/otc/bonds.h"

namespace plimsoll {
namespace {

// If this holds for a period, it holds for every later one. Across a change of calendar fixing
// dates need not keep their order, so it then gives false.
bool IsFixedAfterToday(const MarketData& market, const Leg& leg, const CouponPeriod& period) {
  return leg.kind == LegKind::kFloating && period.start > market.as_of &&
         leg.calendar_changes_seen >= market.former_calendars.size() &&
         FixingDate(market, market.indices[leg.index], period.start, leg.calendar_changes_seen) >
             market.as_of;
}

}  // namespace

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
  if (leg.kind == LegKind::kBond) {
    const Bond& bond = market.bonds[leg.bond];
    const double counted = 1 - (bond.haircut.ToDouble() * kPercent);
    for (const BondFlow& flow : BondFlowsAt(bond, market.as_of, bond.spread.value_or(0)))
      AddFixed(flow.paid, counted * flow.amount);
    return absl::OkStatus();
  }
  if (leg.kind == LegKind::kPayment || leg.kind == LegKind::kOption) {
    (leg.settled ? dates_.last_settled : dates_.first_owed) = leg.end;
    if (!leg.settled && (!only_due || leg.end <= market.as_of)) AddFixed(leg.end, 1);
    return absl::OkStatus();
  }
  PLIMSOLL_ASSIGN(CouponPeriods periods, CouponPeriods::Of(market, leg, schedule_));
  Fixings fixings = only_due ? Fixings::kMustBePublished : Fixings::kMayBeEstimated;
  while (const std::optional<CouponPeriod> period = periods.Next()) {
    if (period->settled) {
      dates_.last_settled = period->paid;
      continue;
    }
    if (!dates_.first_owed) dates_.first_owed = period->paid;
    if (only_due && period->paid > market.as_of) break;
    if (fixings == Fixings::kMayBeEstimated && IsFixedAfterToday(market, leg, *period))
      fixings = Fixings::kNotYetDue;
    PLIMSOLL_ASSIGN(const Coupon coupon, CouponOf(market, leg, *period, fixings));
    AddCoupon(market, leg, period->paid, coupon);
  }
  return absl::OkStatus();
}

void CashFlows::AddFixed(Date paid, double amount) {
  if (flows_.empty() || flows_.back().is_projected() || flows_.back().paid != paid) {
    flows_.push_back({paid, amount});
    return;
  }
  flows_.back().amount += amount;
  if (flows_.back().amount == 0) flows_.pop_back();
}

void CashFlows::AddCoupon(const MarketData& market, const Leg& leg, Date paid,
                          const Coupon& coupon) {
  const Projection& projection = coupon.projection;
  // On one curve, P(from) / P(to) paid on `to` is worth a payment on `from`. That cancels the known
  // part of the coupon before, so a whole floating leg comes down to two flows.
  if (projection.kind == Projection::Kind::kGrowth && projection.to == paid &&
      market.indices[leg.index].curve == leg.discount) {
    AddFixed(projection.from, coupon.weight);
  } else if (projection.kind != Projection::Kind::kNone) {
    flows_.push_back({paid, coupon.weight, projection});
  }
  if (coupon.known != 0) AddFixed(paid, coupon.known);
}

}  // namespace plimsoll
