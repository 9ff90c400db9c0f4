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
  kPenalty = 6
};

constexpr Names<Payout, 6> NamesOf(Payout /*tag*/) {
  return {{{Payout::kCashFlow, "cash_flow"},
           {Payout::kPremium, "premium"},
           {Payout::kExercise, "exercise"},
           {Payout::kVariationMargin, "variation_margin"},
           {Payout::kDelivery, "delivery"},
           {Payout::kPenalty, "penalty"}}};
}

}  // namespace plimsoll
