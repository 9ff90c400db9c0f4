#pragma once

#include <string>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// Why a clearing moves cash. The numbers and names are stable.
enum class Payout : uint8_t {
  kUnspecified = 0,
  kCashFlow = 1,
  kPremium = 2,
  kExercise = 3,
  kVariationMargin = 4,
  kDelivery = 5,
  kPenalty = 6,
  kInterest = 7,
  kCoupon = 8,
  kRedemption = 9
};

constexpr Names<Payout, 9> NamesOf(Payout /*tag*/) {
  return {{{Payout::kCashFlow, "cash_flow"},
           {Payout::kPremium, "premium"},
           {Payout::kExercise, "exercise"},
           {Payout::kVariationMargin, "variation_margin"},
           {Payout::kDelivery, "delivery"},
           {Payout::kPenalty, "penalty"},
           {Payout::kInterest, "interest"},
           {Payout::kCoupon, "coupon"},
           {Payout::kRedemption, "redemption"}}};
}

// One payment or delivery that a clearing makes.
struct StatementLine {
  TradeId trade;
  Date date;
  Payout kind = Payout::kUnspecified;
  std::string asset;
  Decimal amount;  // Positive if the account receives it.
  // A line for a net position has a section and an instrument in place of a trade. On a penalty's
  // line, `instrument` names the asset that was not delivered. On a coupon's or a
  // redemption's, it names the bond.
  AccountId section;
  std::string instrument;

  bool operator==(const StatementLine&) const = default;
};

}  // namespace plimsoll
