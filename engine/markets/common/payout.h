#pragma once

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
  kInterest = 7
};

constexpr Names<Payout, 7> NamesOf(Payout /*tag*/) {
  return {{{Payout::kCashFlow, "cash_flow"},
           {Payout::kPremium, "premium"},
           {Payout::kExercise, "exercise"},
           {Payout::kVariationMargin, "variation_margin"},
           {Payout::kDelivery, "delivery"},
           {Payout::kPenalty, "penalty"},
           {Payout::kInterest, "interest"}}};
}

}  // namespace plimsoll
