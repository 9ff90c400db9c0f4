#include "plimsoll/engine/markets/otc/bonds.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/core/portable_math.h"
#include "plimsoll/engine/market_data/zero_curve.h"

namespace plimsoll {
namespace {

// Returns amount x numerator / denominator, rounded to a hundredth with halves going up. Rounding a
// double would get such halves wrong.
Decimal ShareInHundredths(Decimal amount, int numerator, int denominator) {
  constexpr Int128 kHundredth = Decimal::kNanosPerUnit / 100;
  const Int128 unit = kHundredth * denominator;
  return Decimal::FromNanos(((amount.nanos() * numerator) + (unit / 2)) / unit * kHundredth);
}

Decimal AccruedOn(const Bond& bond, Date day) {
  const auto [start, end] = CouponPeriodOn(bond, day);
  return ShareInHundredths(CouponAmountOf(bond), day - start, end - start);
}

struct PresentValue {
  double value = 0;
  double mean_years = 0;
};

PresentValue DiscountAt(std::span<const BondFlow> flows, Date as_of, double rate) {
  PresentValue sum;
  for (const auto& [paid, amount] : flows) {
    const double years = (paid - as_of) / kDaysPerYear;
    const double value = amount * portable::Exp(-rate * years);
    sum.value += value;
    sum.mean_years += years * value;
  }
  sum.mean_years /= sum.value;
  return sum;
}

// Returns the continuous rate at which the flows are worth `value`. The logarithm of their worth is
// convex in the rate, so Newton's method finds it from any start, and needs no bracket. A price
// near maturity can imply a rate of thousands of percent.
double RateToBeWorth(std::span<const BondFlow> flows, Date as_of, double value) {
  constexpr int kMostSteps = 100;
  double rate = 0;
  for (int step = 0; step < kMostSteps; ++step) {
    const PresentValue now = DiscountAt(flows, as_of, rate);
    const double miss = portable::Log(now.value / value);
    rate += miss / now.mean_years;
    if (!(std::abs(miss) > 1e-14)) break;
  }
  return rate;
}

absl::StatusOr<BondFigures> Value(Bond& bond, Date as_of, const ZeroCurve& curve,
                                  double exchange_rate) {
  if (bond.maturity <= as_of) {
    return BadInput(
        "maturity: {} matured on {}, and the market's date is {}; remove its row, or correct the "
        "date",
        Quote(bond.name), bond.maturity.ToString(), as_of.ToString());
  }
  PLIMSOLL_TRY(CheckBondPrice("price", bond.price));
  const std::vector<BondFlow> flows = BondFlowsAt(bond, as_of, 0);
  std::vector<BondFlow> on_curve = flows;
  for (BondFlow& flow : on_curve) flow.amount *= curve.Discount(flow.paid);
  BondFigures figures{.accrued = AccruedOn(bond, as_of)};
  const double accrued = figures.accrued.ToDouble();
  const double point = bond.face.ToDouble() * kPercent;
  if (!bond.spread)
    bond.spread = RateToBeWorth(on_curve, as_of, (bond.price.ToDouble() * point) + accrued);
  figures.spread = *bond.spread;
  const double dirty = DiscountAt(on_curve, as_of, figures.spread).value;
  if (!std::isfinite(dirty) || dirty <= 0)
    return BadInput("price: no spread over its curve gives {} that price", Quote(bond.name));
  // The rounding makes a price that was given today come back exactly.
  figures.price = std::round((dirty - accrued) / point * 1e8) / 1e8;
  const double yield = RateToBeWorth(flows, as_of, dirty);
  figures.yield = portable::Expm1(yield);
  figures.duration = DiscountAt(flows, as_of, yield).mean_years;
  figures.value = dirty * (1 - (bond.haircut.ToDouble() * kPercent)) * exchange_rate;
  return figures;
}

}  // namespace

Decimal CouponAmountOf(const Bond& bond) {
  const int periods_in_year = bond.period.unit == Tenor::Unit::kMonths ? 12 : 365;
  return ShareInHundredths(Multiply(bond.face, bond.coupon), bond.period.count,
                           100 * periods_in_year);
}

std::vector<Date> CouponDatesAfter(const Bond& bond, Date day) {
  std::vector<Date> dates;
  for (Date date = bond.maturity; date > day;
       date = bond.maturity + (bond.period * -static_cast<int>(dates.size())))
    dates.push_back(date);
  std::ranges::reverse(dates);
  return dates;
}

BondPeriod CouponPeriodOn(const Bond& bond, Date day) {
  const std::vector<Date> dates = CouponDatesAfter(bond, day);
  return {bond.maturity + (bond.period * -static_cast<int>(dates.size())), dates.front()};
}

std::vector<BondFlow> BondFlowsAt(const Bond& bond, Date as_of, double spread) {
  const Decimal coupon = CouponAmountOf(bond);
  std::vector<BondFlow> flows;
  for (const Date date : CouponDatesAfter(bond, as_of)) {
    const Decimal amount = date == bond.maturity ? coupon + bond.face : coupon;
    if (amount == Decimal()) continue;
    flows.push_back(
        {date, amount.ToDouble() * portable::Exp(-spread * (date - as_of) / kDaysPerYear)});
  }
  return flows;
}

absl::StatusOr<std::vector<BondFigures>> ValueBonds(MarketData& market,
                                                    std::span<const double> values) {
  std::vector<BondFigures> all;
  if (market.bonds.empty()) return all;
  const CurvesAndRates today = TodaysCurvesAndRates(market, values);
  Faults faults;
  for (Bond& bond : market.bonds) {
    const absl::StatusOr<BondFigures> figures =
        bond.redeemed ? BondFigures()
                      : Value(bond, market.as_of, today.curves[bond.curve],
                              today.exchange_rates[bond.currency]);
    faults.Add(At(bond.origin, figures.status()));
    all.push_back(figures.value_or(BondFigures()));
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return all;
}

}  // namespace plimsoll
