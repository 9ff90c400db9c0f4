#pragma once

#include <set>
#include <vector>

#include "plimsoll/engine/markets/common/amounts.h"
#include "plimsoll/engine/markets/common/order_bar.h"
#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/common/revaluation_faults.h"

namespace plimsoll {

// Why a code's sums are built again. A restore, at a restart or on a standby, only rebuilds the
// sums of facts that were decided earlier. So it may cancel nothing and settle nothing.
enum class Occasion : uint8_t { kRestore, kUpdate, kClearing };

// What a change of market did to one account. Only a clearing pays anything or ends a trade.
struct RevaluationFact {
  struct Revalued {
    TradeId id;
    ResolvedTerms resolved;
    Money npv;
    bool held = true;  // False once the trade has matured.
  };

  std::vector<Revalued> trades;
  std::vector<OrderId> cancelled_orders;
  std::vector<StatementLine> lines;  // Only the code holds cash, so only its fact has lines.
  // After a clearing, these replace the account's positions and the trades that made them.
  std::optional<NetPositions> carried;
  // After a clearing, these replace the amounts that the code has failed to deliver.
  std::optional<Amounts> arrears;
  bool two_sided = false;  // False in stored formats 1 and 2, which posted lines to one side only.
};

// What the markets find as they revalue one settlement code.
struct RevaluationReport {
  RevaluationFact& code() { return facts.front(); }

  std::vector<RevaluationFact> facts;  // One for each account, by node.
  RevaluationFaults faults;
  std::set<std::string> warnings;  // These warnings are for the operator.
};

// Whether an open order stays open after a change of market. Its price may now lie outside the
// bounds for new orders, but it and its instrument must be alive, and none of its flows may have
// passed.
template <typename Priced>
bool StaysOpen(const MarketData& market, const HeldDeal& order, const Priced& priced,
               Occasion occasion) {
  if (occasion == Occasion::kRestore) return true;
  if (order.resolved.good_until.value_or(market.as_of) < market.as_of) return false;
  const Bar bar = priced.BarAt(market, *order.deal, order.resolved.level);
  if (bar == Bar::kPastFlow || bar == Bar::kExpired) return false;
  return occasion != Occasion::kClearing || priced.flow_dates().first_owed != market.as_of;
}

}  // namespace plimsoll
