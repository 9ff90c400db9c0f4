#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "plimsoll/engine/markets/common/amounts.h"
#include "plimsoll/engine/markets/common/payout.h"

// Double entry. A code's balance changes only by a posting whose other side is an account of the
// clearing house, so each asset's balances add up to zero.
namespace plimsoll {

enum class HouseAccount : uint8_t { kOutside, kClearing, kIncome, kAdjustments };

constexpr Names<HouseAccount, 4> NamesOf(HouseAccount /*tag*/) {
  return {{{HouseAccount::kOutside, "outside"},
           {HouseAccount::kClearing, "clearing"},
           {HouseAccount::kIncome, "income"},
           {HouseAccount::kAdjustments, "adjustments"}}};
}

// The house's balances from one code's postings, by asset and then by HouseAccount. Each code keeps
// its own, so that a posting needs no other lock, and both sides move together between shards.
using HouseBalances = std::map<std::string, std::array<Decimal, NamesOf(HouseAccount{}).size()>>;

struct BalancePosting {
  const std::string& asset;
  Decimal amount;  // This is positive if the code receives it.
  // The house's account that takes the other side. Stored formats 1 and 2 left it empty.
  std::optional<HouseAccount> against;
};

// The house's account that takes the other side of a statement's line. A bond's payments come from
// its issuer, who is outside the house.
constexpr HouseAccount OtherSideOf(Payout kind) {
  if (kind == Payout::kCoupon || kind == Payout::kRedemption) return HouseAccount::kOutside;
  return kind == Payout::kPenalty || kind == Payout::kInterest ? HouseAccount::kIncome
                                                               : HouseAccount::kClearing;
}

// The house's side of a code's balances. `house` is empty while the code has had only the one-sided
// postings of older stored formats. All that it holds then counts as deposited from outside.
HouseBalances HouseSideOf(const Amounts& balances, const std::optional<HouseBalances>& house);

// Makes both sides of a posting. No other function changes a balance.
void PostBothSides(const BalancePosting& posting, Amounts& balances,
                   std::optional<HouseBalances>& house);

}  // namespace plimsoll
