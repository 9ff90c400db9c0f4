#pragma once

#include "plimsoll/bench/support/dice.h"
#include "plimsoll/engine/markets/market.h"

// The sample market under other risk settings and other weather, for the tests of pruning.
namespace plimsoll {

enum class Variety : uint8_t { kValueAtRisk, kShortfall, kGroups, kTies, kCrisis, kNegativeRates };
inline constexpr std::array kVarieties = {Variety::kValueAtRisk, Variety::kShortfall,
                                          Variety::kGroups,      Variety::kTies,
                                          Variety::kCrisis,      Variety::kNegativeRates};

const Market& VariedMarket(Variety variety);

// A new deal of any product. One in three is of a kind that strains a bound: it is very long, at
// its expiry, far from the money, or made of legs that cancel.
Deal RandomAwkwardDeal(Dice& dice);

}  // namespace plimsoll
