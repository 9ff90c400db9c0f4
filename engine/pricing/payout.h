#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// Why a clearing moves cash. The numbers and names are stable.
enum class Payout : uint8_t {
  kUnspecified = 0,
  kCashFlow = 1,
  kPremium = 2,
  kExercise = 3,
  kVariationMargin = 4
};

constexpr Names<Payout, 4> NamesOf(Payout /*tag*/) {
  return {{{Payout::kCashFlow, "cash_flow"},
           {Payout::kPremium, "premium"},
           {Payout::kExercise, "exercise"},
           {Payout::kVariationMargin, "variation_margin"}}};
}

}  // namespace plimsoll
