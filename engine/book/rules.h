#pragma once

#include "plimsoll/engine/ledger/facts.h"

// The rules by which an order is accepted.
namespace plimsoll {

// What an order does to the limit of its code, or of a broker or section with an allotment.
struct Standing {
  bool PassesAtOnce() const { return after >= Money() && !trade_out_only; }

  Money before;
  Money without_it;  // differs from `before` for an amendment
  Money after;
  bool other_trade_out_open = false;
  bool is_trade_out = false;    // already, before its amendment
  bool trade_out_only = false;  // by the operator's word, whatever the limit
};

using Standings = std::array<std::optional<Standing>, kLevels.size()>;

struct Verdict {
  bool accepted = true;
  Reason reason = Reason::kWithinLimit;
  LevelSet trade_out;
};

// Why an order may need no rule.
enum class Waiver : uint8_t { kNone, kOnlyShrinks, kOnlyCloses };

// earned_if_filled(level, standing) is that limit with the order as a trade, less any gain on its
// own price: a bid far from the market would show one that no fill will ever bring.
template <typename EarnedIfFilled>
Verdict Judge(const Standings& standings, Waiver waiver, const EarnedIfFilled& earned_if_filled) {
  Verdict verdict;
  for (const AccountLevel level : kLevels) {
    const std::optional<Standing>& standing = standings[PlaceOf(level)];
    if (!standing || standing->PassesAtOnce()) continue;
    Reason reason = Reason::kNoWorse;
    bool trade_out = standing->is_trade_out;  // one that is merely no worse stays what it was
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
    verdict.trade_out[PlaceOf(level)] = trade_out;
  }
  return verdict;
}

}  // namespace plimsoll
