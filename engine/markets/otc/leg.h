#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

enum class LegKind : uint8_t {
  kCash,      // one unit of the currency, held now
  kPayment,   // one unit, paid on `end`
  kAnnuity,   // interest at a rate of one
  kFloating,  // interest at the index
  kOption,    // on one unit, against the base currency, expiring on `end`
};

// The adjusted dates on either side of the line between what is settled and what is owed.
struct FlowDates {
  std::optional<Date> last_settled;
  std::optional<Date> first_owed;
};

// Cash flows on a notional of one. Every product is a weighted sum of a few legs, and a leg's
// value in every scenario is a unit vector. Fields that a kind does not use keep their defaults,
// so that equal legs compare equal.
struct Leg {
  LegKind kind = LegKind::kCash;
  CurrencyId currency = 0;
  CurveId discount = 0;
  Date start;  // unadjusted
  Date end;    // unadjusted, except for a payment or an option
  Tenor frequency;
  bool end_of_month = false;
  DayCount day_count = DayCount::kActual365Fixed;
  IndexId index = 0;
  CurrencyId joint_with = 0;  // the currency whose calendar the schedule follows too
  CurveId base_discount = 0;
  bool call = false;
  double strike = 0;
  bool settled = false;  // of a payment or an option
  // Of a leg with a schedule, as in ResolvedTerms.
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
