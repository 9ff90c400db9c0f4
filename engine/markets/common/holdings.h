#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/markets/common/net_position.h"
#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/vector/blend.h"

namespace plimsoll {

// A settlement code may have brokers below it, and a broker may have sections.
enum class AccountLevel : uint8_t { kCode, kBroker, kSection };

constexpr Names<AccountLevel, 3> NamesOf(AccountLevel /*tag*/) {
  return {{{AccountLevel::kCode, "code"},
           {AccountLevel::kBroker, "broker"},
           {AccountLevel::kSection, "section"}}};
}

// An account's number within its settlement code, in the order of opening. It never changes.
using Node = uint32_t;
inline constexpr Node kCodeNode = 0;

// The section and the broker under which a position is margined. A deal that names a broker goes
// to a default section with the broker's node. One that names the code has kCodeNode for both.
struct Subaccount {
  Node section = kCodeNode;
  Node broker = kCodeNode;
  bool price_advantage = false;  // Gains that no clearing has paid yet may offset its margin.

  bool operator==(const Subaccount&) const = default;
};

enum class HeldAs : uint8_t { kCollateral, kTrade, kOrder };

// An order may never fill, so it counts only where it loses.
constexpr Counting CountingOf(HeldAs held_as) {
  return held_as == HeldAs::kOrder ? Counting::kLossesOnly : Counting::kWhole;
}

// A trade, or the open part of an order. The id and the deal are the ledger's own. They never
// change, so a holder of the book's structure lock may read them without the code's lock, as long
// as it has marked the code's slot as lent.
struct HeldDeal {
  HeldAs held_as() const { return is_order ? HeldAs::kOrder : HeldAs::kTrade; }

  const std::string* id;
  const Deal* deal;
  ResolvedTerms resolved;
  bool is_order;
};

// What one account holds in all markets.
struct AccountHoldings {
  AccountId account;
  Subaccount subaccount;
  NetPositions positions;
  std::vector<HeldDeal> deals;  // Its open orders, and the trades that are not part of a position.
};

}  // namespace plimsoll
