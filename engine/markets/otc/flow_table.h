#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/zero_curve.h"
#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/otc/coupons.h"

// A trade's cash flows one by one, for a person to check against a confirmation. An amount is in
// its leg's currency, and is positive if the trade receives it. A value is today's, in the base
// currency, and is zero once the flow is settled.
namespace plimsoll {

struct PeriodRow {
  CouponPeriod dates;
  std::optional<Date> fixing;  // Only a term index has a day on which it is fixed.
  // These two are empty for a settled period whose fixings are no longer on file. The rate is in
  // percent a year, and includes any spread.
  std::optional<double> rate;
  std::optional<double> amount;
  bool projected = false;  // The rate is not yet known in full.
  double value = 0;
};

// A flow that is not interest: a notional, a price or a premium.
struct PaymentRow {
  Date paid;
  std::optional<double> amount;  // It is empty for an option, whose payment is not known.
  bool settled = false;
  double value = 0;
};

struct LegTable {
  enum class Kind : uint8_t { kFixed, kFloating, kPayments, kOption };

  Kind kind = Kind::kPayments;
  std::string currency;
  std::string index;
  std::vector<PeriodRow> periods;
  std::vector<PaymentRow> payments;
};

constexpr Names<LegTable::Kind, 4> NamesOf(LegTable::Kind /*tag*/) {
  using enum LegTable::Kind;
  return {
      {{kFixed, "fixed"}, {kFloating, "floating"}, {kPayments, "payments"}, {kOption, "option"}}};
}

// Lists the legs of an over-the-counter trade, the fixed ones first. `npv` is the trade's, from
// which an option's value follows.
absl::StatusOr<std::vector<LegTable>> TabulateFlows(const MarketData& market,
                                                    const CurvesAndRates& today, const Deal& deal,
                                                    const ResolvedTerms& resolved, double npv);

}  // namespace plimsoll
