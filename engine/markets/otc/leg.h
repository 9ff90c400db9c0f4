#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/order_bar.h"

namespace plimsoll {

enum class LegKind : uint8_t {
  kCash,      // One unit of the currency, held now.
  kPayment,   // One unit, paid on `end`.
  kAnnuity,   // Coupons at a fixed rate of 100% a year.
  kFloating,  // Coupons at the rate of the index.
  kOption,    // An option on one unit against the base currency, which expires on `end`.
  kBond,      // One bond, which matures on `end`, after its haircut.
};

// Cash flows on a notional of one. Every product is a weighted sum of a few legs, and a leg's
// value in every scenario is a unit vector. Fields that a kind does not use keep their defaults,
// so that equal legs compare equal.
struct Leg {
  LegKind kind = LegKind::kCash;
  CurrencyId currency = 0;
  CurveId discount = 0;
  // A schedule's dates are unadjusted. A payment's or an option's `end` is a business day.
  Date start;
  Date end;
  Tenor frequency;
  bool end_of_month = false;
  DayCount day_count = DayCount::kActual365Fixed;
  IndexId index = 0;
  CurrencyId joint_with = 0;           // The schedule follows this currency's calendar too.
  std::optional<CalendarId> calendar;  // If this is set, the schedule follows it alone.
  Stub stub = Stub::kShortFirst;
  uint8_t payment_lag = 0;
  // An FRA's legs have one period. Each pays on its start, discounted at the rate of the index.
  bool in_advance = false;
  CurveId base_discount = 0;
  uint16_t bond = 0;  // This is its place among the market's bonds.
  bool call = false;
  double strike = 0;
  bool settled = false;  // A payment or an option has been settled.
  // A leg with a schedule copies the next two fields from the deal's ResolvedTerms.
  Date settled_through;
  uint32_t calendar_changes_seen = 0;

  bool operator==(const Leg&) const = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Leg& leg) {
    return Hash::combine(std::move(hash), leg.kind, leg.currency, leg.start.days_since_1970(),
                         leg.end.days_since_1970());
  }
};

inline double IntrinsicValue(const Leg& option, double rate) {
  return std::max(0.0, option.call ? rate - option.strike : option.strike - rate);
}

}  // namespace plimsoll
