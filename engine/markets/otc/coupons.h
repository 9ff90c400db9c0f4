#pragma once

#include <optional>
#include <span>
#include <vector>

#include "plimsoll/engine/market_data/deal_calendar.h"
#include "plimsoll/engine/markets/otc/leg.h"

// The periods of a leg that pays interest, and what each period pays. The bootstrap has the same
// rules for its new deals, in market_data/quoted_instrument.cc.
namespace plimsoll {

// All three dates are adjusted.
struct CouponPeriod {
  Date start;
  Date end;
  Date paid;
  bool settled = false;
};

// Goes through a leg's periods in their order. The market and the leg must outlive it.
class CouponPeriods {
 public:
  // `scratch` holds the unadjusted dates, so it must outlive the result too.
  static absl::StatusOr<CouponPeriods> Of(const MarketData& market, const Leg& leg,
                                          std::vector<Date>& scratch);

  // Returns nothing after the last period.
  std::optional<CouponPeriod> Next();

 private:
  CouponPeriods(const MarketData& market, const Leg& leg, std::span<const Date> unadjusted);

  const Leg* leg_;
  DealCalendar calendar_;
  std::span<const Date> rest_;  // This begins with the unadjusted start of the next period.
  Date start_;
};

// The part of a coupon that has not been fixed depends on the growth P(from) / P(to), where P
// discounts on the curve of the leg's index.
struct Projection {
  enum class Kind : uint8_t { kNone, kGrowth, kLogOfGrowth };

  Kind kind = Kind::kNone;
  Date from;
  Date to;

  bool operator==(const Projection&) const = default;
};

// One period's interest on a notional of one: known + weight x the projection.
struct Coupon {
  double known = 0;
  double weight = 0;
  Projection projection;
};

// A valuation may project a rate or carry the last fixing forward, but a payment may not.
// kNotYetDue is for a period whose rate is known to be fixed after today, which saves finding out.
enum class Fixings : uint8_t { kMayBeEstimated, kMustBePublished, kNotYetDue };

// A missing fixing is a FailedPrecondition that names the index and the date.
absl::StatusOr<Coupon> CouponOf(const MarketData& market, const Leg& leg,
                                const CouponPeriod& period, Fixings fixings);

}  // namespace plimsoll
