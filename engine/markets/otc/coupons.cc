#include "plimsoll/engine/markets/otc/coupons.h"

#include <algorithm>
#include <utility>

#include "plimsoll/engine/market_data/fixings.h"

namespace plimsoll {
namespace {

absl::StatusOr<Coupon> OvernightCoupon(const MarketData& market, const RateIndex& index,
                                       const CouponPeriod& period, Fixings fixings) {
  if (fixings == Fixings::kMustBePublished) PLIMSOLL_TRY(CheckFixedUpTo(market, index, period.end));
  const Date known_until = std::clamp(market.as_of, period.start, period.end);
  double growth = 1;
  if (known_until > period.start) {
    PLIMSOLL_ASSIGN(growth, OvernightGrowth(market, index, period.start, known_until));
  }
  if (known_until == period.end) return Coupon{growth - 1};
  if (index.averaging == Averaging::kArithmetic)
    return Coupon{growth - 1, 1, {Projection::Kind::kLogOfGrowth, known_until, period.end}};
  return Coupon{-1, growth, {Projection::Kind::kGrowth, known_until, period.end}};
}

absl::StatusOr<Coupon> TermCoupon(const MarketData& market, const Leg& leg, const RateIndex& index,
                                  const CouponPeriod& period, Fixings fixings) {
  std::optional<double> fixing;
  if (fixings != Fixings::kNotYetDue) {
    PLIMSOLL_ASSIGN(fixing, TermFixing(market, index, period.start, leg.calendar_changes_seen));
  }
  if (!fixing && fixings == Fixings::kMustBePublished)
    return NoFixing(index, FixingDate(market, index, period.start, leg.calendar_changes_seen));
  if (!fixing && !leg.in_advance)
    return Coupon{-1, 1, {Projection::Kind::kGrowth, period.start, period.end}};

  const double years = YearFraction(index.day_count, period.start, period.end);
  if (!leg.in_advance) return Coupon{*fixing * years};
  const bool is_floating = leg.kind == LegKind::kFloating;
  if (fixing) return Coupon{(is_floating ? *fixing : 1) * years / (1 + (*fixing * years))};
  // With f for the floating interest, 1 / (1 + f) is P(end) / P(start), and f / (1 + f) is one less
  // that.
  const Projection discount{Projection::Kind::kGrowth, period.end, period.start};
  return is_floating ? Coupon{1, -1, discount} : Coupon{0, years, discount};
}

}  // namespace

absl::StatusOr<CouponPeriods> CouponPeriods::Of(const MarketData& market, const Leg& leg,
                                                std::vector<Date>& scratch) {
  PLIMSOLL_TRY(BuildUnadjustedSchedule(
      {leg.start, leg.end, leg.frequency, leg.end_of_month, leg.stub}, scratch));
  return CouponPeriods(market, leg, scratch);
}

CouponPeriods::CouponPeriods(const MarketData& market, const Leg& leg,
                             std::span<const Date> unadjusted)
    : leg_(&leg),
      calendar_(market, leg.currency, leg.joint_with, leg.calendar_changes_seen, leg.calendar),
      rest_(unadjusted),
      start_(calendar_.Adjust(unadjusted.front())) {}

std::optional<CouponPeriod> CouponPeriods::Next() {
  while (rest_.size() > 1) {
    const Date unadjusted_due = leg_->in_advance ? rest_[0] : rest_[1];
    rest_ = rest_.subspan(1);
    // An FRA's payment depends on its end, so the end must not move once the payment's day has
    // come.
    const Date end = leg_->in_advance ? calendar_.AdjustAsOn(start_, rest_.front())
                                      : calendar_.Adjust(rest_.front());
    const Date start = std::exchange(start_, end);
    if (start >= end) continue;  // A period of a day or two can vanish when its ends move.
    return CouponPeriod{start, end,
                        leg_->in_advance ? start : calendar_.PaymentDate(end, leg_->payment_lag),
                        unadjusted_due <= leg_->settled_through};
  }
  return std::nullopt;
}

absl::StatusOr<Coupon> CouponOf(const MarketData& market, const Leg& leg,
                                const CouponPeriod& period, Fixings fixings) {
  if (leg.kind == LegKind::kAnnuity && !leg.in_advance)
    return Coupon{YearFraction(leg.day_count, period.start, period.end)};
  const RateIndex& current = market.indices[leg.index];
  const std::optional<RateIndex> as_paid =
      period.paid <= market.as_of ? IndexAsPaid(market, current, period.paid) : std::nullopt;
  const RateIndex& index = as_paid ? *as_paid : current;
  return index.overnight ? OvernightCoupon(market, index, period, fixings)
                         : TermCoupon(market, leg, index, period, fixings);
}

}  // namespace plimsoll
