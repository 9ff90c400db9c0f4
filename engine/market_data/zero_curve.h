#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

// A ZeroCurve is a curve in one state of the market: continuous rates at its pillars, interpolated
// between them and flat beyond them. It must have a pillar before it is read.
class ZeroCurve {
 public:
  ZeroCurve(Date day, Interpolation interpolation) : day_(day), interpolation_(interpolation) {}

  void Set(Date date, double rate) { rates_[date - day_] = rate; }

  double Rate(Date date) const;
  double Discount(Date date) const;
  // Returns ln(P(from) / P(to)), where P is the discount factor.
  double LogGrowth(Date from, Date to) const { return Exponent(to) - Exponent(from); }

 private:
  double Exponent(Date date) const { return Rate(date) * (date - day_) / kDaysPerYear; }

  Date day_;
  Interpolation interpolation_;
  std::map<int, double> rates_;  // They are keyed by the days from day_.
};

// A FactorLookup returns a factor's value in some state of the market, if it is known.
using FactorLookup = std::function<std::optional<double>(FactorId)>;

// Returns the curve as it stands on `day`, or nothing if the value of some pillar is unknown.
std::optional<ZeroCurve> ZeroCurveOf(const MarketData& market, const Curve& curve, Date day,
                                     const FactorLookup& lookup);

// The curves and exchange rates of one day.
struct CurvesAndRates {
  std::vector<ZeroCurve> curves;       // They are indexed by CurveId.
  std::vector<double> exchange_rates;  // They are indexed by CurrencyId.
};

// Returns them as they are on as_of. `values` is what TodaysValues gives.
CurvesAndRates TodaysCurvesAndRates(const MarketData& market, std::span<const double> values);

}  // namespace plimsoll
