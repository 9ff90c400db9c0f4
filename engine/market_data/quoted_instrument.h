#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/zero_curve.h"

namespace plimsoll {

// Gives the quote at which an instrument is worth nothing, in the units of ParQuote::series.
using ImpliedQuote = std::function<double(const CurvesAndRates&)>;

// The deposit, FRA or swap that a pillar's par quote is for, as it was traded on one day. Under a
// named convention it has the dates and the flows of a deal of that tenor, so a change to the rules
// in markets/otc/coupons.cc needs its match here. The arguments must outlive it.
class QuotedInstrument {
 public:
  // `curve` must be one of the market's, and `pillar` one of its pillars that has a quote.
  QuotedInstrument(const MarketData& market, const Curve& curve, const Pillar& pillar, Date day);

  // An example is "5Y RUB-OIS".
  std::string Name() const;
  // This is the adjusted end of its last period.
  Date last_day() const { return last_day_; }
  bool IsPaidAfterLastDay() const { return payment_lag_ > 0; }
  // These list the curves, and the currencies' exchange rates, that its quote depends on.
  std::vector<CurveId> Curves() const;
  std::vector<CurrencyId> ExchangeRates() const;
  bool IsQuotedInPoints() const { return product_ == Product::kFxSwap; }

  absl::StatusOr<ImpliedQuote> Pricing() const;

 private:
  // One of the two legs or currencies.
  struct Side {
    CurrencyId currency = 0;
    CurveId discount = 0;
    const RateIndex* index = nullptr;  // It is null unless the leg pays a floating rate.
    Tenor frequency;
  };

  class InterestLeg;

  void TakeTermsFromCurve(const Curve& curve, QuoteKind kind);
  void TakeTermsFromConvention(const Convention& convention, CurrencyId csa);
  absl::StatusOr<InterestLeg> LegOf(const Side& side) const;
  absl::StatusOr<ImpliedQuote> SwapPricing() const;

  const MarketData& market_;
  const Tenor tenor_;
  const Date day_;
  std::string_view label_;
  Product product_ = Product::kIrs;
  Side quoted_;  // The quote is this leg's fixed rate or spread, or this currency's forward points.
  Side other_;
  JointCalendar calendar_;
  Date start_;  // These two dates are unadjusted.
  Date end_;
  Date last_day_;
  DayCount day_count_ = DayCount::kActual365Fixed;
  bool end_of_month_ = false;
  Stub stub_ = Stub::kShortFirst;
  int payment_lag_ = 0;
};

// Returns the date of a pillar in the market of `day`. That is the last day of its quoted
// instrument or, for a pillar with no quote, `day` plus its tenor.
Date PillarDate(const MarketData& market, const Curve& curve, const Pillar& pillar, Date day);

}  // namespace plimsoll
