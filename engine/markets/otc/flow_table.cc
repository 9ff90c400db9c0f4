#include "plimsoll/engine/markets/otc/flow_table.h"

#include <algorithm>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {
namespace {

class FlowTabulator {
 public:
  FlowTabulator(const MarketData& market, const CurvesAndRates& today, const Deal& deal,
                const ResolvedTerms& resolved)
      : market_(market), today_(today), deal_(deal), resolved_(resolved) {}

  absl::StatusOr<std::vector<LegTable>> Run(double npv) {
    PLIMSOLL_ASSIGN(const WeightedLegs legs, LegsOf(market_, deal_, resolved_));
    for (const WeightedLeg& part : legs) {
      const Leg& leg = part.leg;
      const double per_notional = part.constant + (part.per_level * resolved_.level.ToDouble());
      if (leg.kind == LegKind::kAnnuity || leg.kind == LegKind::kFloating) {
        PLIMSOLL_TRY(AddInterest(part, per_notional));
      } else if (leg.kind == LegKind::kOption) {
        NewTable(LegTable::Kind::kOption, leg).payments = {{leg.end, {}, leg.settled, npv}};
      } else {
        AddPayment(leg, resolved_.notional.ToDouble() * per_notional);
      }
    }
    // The NPV is the option's value and its unpaid premium together.
    if (tables_.front().kind == LegTable::Kind::kOption && tables_.size() > 1)
      tables_.front().payments.front().value -= tables_.back().payments.front().value;
    std::ranges::stable_sort(tables_, {}, &LegTable::kind);
    return std::move(tables_);
  }

 private:
  LegTable& NewTable(LegTable::Kind kind, const Leg& leg) {
    const bool floats = kind == LegTable::Kind::kFloating;
    return tables_.emplace_back(LegTable{kind, market_.currencies[leg.currency].name,
                                         floats ? market_.indices[leg.index].name : ""});
  }

  double ValueOf(const Leg& leg, Date paid, double amount) const {
    const double discount = paid > market_.as_of ? today_.curves[leg.discount].Discount(paid) : 1;
    return amount * discount * today_.exchange_rates[leg.currency];
  }

  // A payment joins the leg of its currency, as a cross-currency swap's notional does.
  void AddPayment(const Leg& leg, double amount) {
    const auto known = std::ranges::find_if(tables_, [&](const LegTable& table) {
      return table.kind != LegTable::Kind::kOption &&
             table.currency == market_.currencies[leg.currency].name;
    });
    LegTable& table = known != tables_.end() ? *known : NewTable(LegTable::Kind::kPayments, leg);
    const Date paid = leg.kind == LegKind::kCash ? market_.as_of : leg.end;
    table.payments.push_back(
        {paid, amount, leg.settled, leg.settled ? 0 : ValueOf(leg, paid, amount)});
  }

  // Returns a period's interest on a notional of one, with today's curve for what is not yet fixed.
  double InterestOf(const Leg& leg, const Coupon& coupon) const {
    const auto [kind, from, to] = coupon.projection;
    if (kind == Projection::Kind::kNone) return coupon.known;
    const double log = today_.curves[market_.indices[leg.index].curve].LogGrowth(from, to);
    return coupon.known +
           (coupon.weight * (kind == Projection::Kind::kGrowth ? portable::Exp(log) : log));
  }

  absl::Status AddInterest(const WeightedLeg& part, double per_notional) {
    const Leg& leg = part.leg;
    const bool floats = leg.kind == LegKind::kFloating;
    if (!part.is_spread) NewTable(floats ? LegTable::Kind::kFloating : LegTable::Kind::kFixed, leg);
    std::vector<PeriodRow>& rows = tables_.back().periods;
    PLIMSOLL_ASSIGN(CouponPeriods periods, CouponPeriods::Of(market_, leg, schedule_));
    for (size_t place = 0; const std::optional<CouponPeriod> period = periods.Next(); ++place) {
      if (!part.is_spread) rows.push_back({.dates = *period, .rate = 0, .amount = 0});
      PeriodRow& row = rows[place];
      if (floats && !market_.indices[leg.index].overnight) {
        row.fixing = FixingDate(market_, market_.indices[leg.index], period->start,
                                leg.calendar_changes_seen);
      }
      const absl::StatusOr<Coupon> coupon =
          CouponOf(market_, leg, *period, Fixings::kMayBeEstimated);
      if (!coupon.ok() && !period->settled) return coupon.status();
      if (!coupon.ok() || !row.rate || !row.amount) {
        row.rate = row.amount = std::nullopt;
        continue;
      }
      const double interest = InterestOf(leg, *coupon);
      const double amount = resolved_.notional.ToDouble() * per_notional * interest;
      *row.rate += floats ? FloatingRate(leg, *period, interest) : StatedRate(part);
      *row.amount += amount;
      row.projected |= floats && coupon->projection.kind != Projection::Kind::kNone;
      if (!period->settled) row.value += ValueOf(leg, period->paid, amount);
    }
    return absl::OkStatus();
  }

  double FloatingRate(const Leg& leg, const CouponPeriod& period, double interest) const {
    const double years =
        YearFraction(market_.indices[leg.index].day_count, period.start, period.end);
    // An FRA pays f / (1 + f) of the floating interest f.
    return (leg.in_advance ? interest / (1 - interest) : interest) / years / kPercent;
  }

  double StatedRate(const WeightedLeg& fixed) const {
    if (fixed.is_spread) return deal_.spread.value_or(Decimal()).ToDouble();
    return (fixed.per_level != 0 ? resolved_.level : deal_.other_rate.value_or(Decimal()))
        .ToDouble();
  }

  const MarketData& market_;
  const CurvesAndRates& today_;
  const Deal& deal_;
  const ResolvedTerms& resolved_;
  std::vector<Date> schedule_;
  std::vector<LegTable> tables_;
};

}  // namespace

absl::StatusOr<std::vector<LegTable>> TabulateFlows(const MarketData& market,
                                                    const CurvesAndRates& today, const Deal& deal,
                                                    const ResolvedTerms& resolved, double npv) {
  return FlowTabulator(market, today, deal, resolved).Run(npv);
}

}  // namespace plimsoll
