#pragma once

#include "plimsoll/engine/ledger/facts.h"

// The rules by which an order is accepted. docs/method.md states them with examples.
namespace plimsoll {

// What an order does to the limit of its code, or of a broker or section with an allotment.
struct Standing {
  bool PassesAtOnce() const { return after >= Money() && !trade_out_only; }

  Money before;      // The limit before the command.
  Money without_it;  // The limit without the order. Only for an amendment is this not `before`.
  Money after;       // The limit with the order open.
  bool other_trade_out_open = false;
  bool is_trade_out = false;    // The order that is being amended is the trade-out order.
  bool trade_out_only = false;  // The operator allows only trade-out orders, whatever the limit.
};

// A standing for each level. It is empty where the account has no limit of its own.
using Standings = std::array<std::optional<Standing>, kLevels.size()>;

struct Verdict {
  bool accepted = true;
  Reason reason = Reason::kWithinLimit;
  LevelSet trade_out;
};

// Why an order may be accepted even though it leaves a limit negative.
enum class Waiver : uint8_t { kNone, kOnlyShrinks, kOnlyCloses };

// Decides an order, which must pass at every level. earned_if_filled(level, standing) gives that
// level's limit with the order as a trade, less any gain from the order's own price. That gain is
// left out because a bid far from the market would show one that no fill will ever bring.
template <typename EarnedIfFilled>
Verdict Judge(const Standings& standings, Waiver waiver, const EarnedIfFilled& earned_if_filled) {
  Verdict verdict;
  for (const AccountLevel level : kLevels) {
    const std::optional<Standing>& standing = standings[IndexOf(level)];
    if (!standing || standing->PassesAtOnce()) continue;
    Reason reason = Reason::kNoWorse;
    // A trade-out order stays one after an amendment that is merely no worse.
    bool trade_out = standing->is_trade_out;
    if (waiver == Waiver::kOnlyCloses) {
      reason = Reason::kClosing;
    } else if (waiver == Waiver::kNone && standing->other_trade_out_open) {
      return {false, Reason::kTradeOutOrderOpen};
    } else if (waiver == Waiver::kNone &&
               (standing->trade_out_only || standing->after < standing->before)) {
      if (earned_if_filled(level, *standing) <= standing->without_it) {
        if (standing->trade_out_only) return {false, Reason::kTradeOutOnly};
        return {false, level == AccountLevel::kCode ? Reason::kInsufficientLimit
                                                    : Reason::kInsufficientAllotment};
      }
      reason = Reason::kTradeOut;
      trade_out = true;
    }
    verdict.reason = std::max(verdict.reason, reason);
    verdict.trade_out[IndexOf(level)] = trade_out;
  }
  return verdict;
}

}  // namespace plimsoll
