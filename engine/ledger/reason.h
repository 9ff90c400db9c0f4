#pragma once

#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// Why a request was accepted or refused. The numbers and the names are stored and sent, so they
// never change.
enum class Reason : uint8_t {
  kUnspecified = 0,
  kWithinLimit = 1,
  kNoWorse = 2,
  kTradeOut = 3,
  kClosing = 4,
  kInsufficientLimit = 10,
  kTradeOutOrderOpen = 11,
  kUnknownAccount = 12,
  kPastCashFlow = 13,
  kOrderClosed = 14,
  kInsufficientBalance = 15,
  kNotCollateral = 16,
  kOutsidePriceLimits = 17,
  kOutsideCorridor = 18,
  kInsufficientAllotment = 19,
  kSuspended = 20,
  kTradeOutOnly = 21,
  kTooManyOrders = 22,
  kExpired = 23,
  kOutsidePriceBand = 24,
  kOrderTooLarge = 25,
  kOffTick = 26,
};

constexpr Names<Reason, 21> NamesOf(Reason /*tag*/) {
  return {{{Reason::kWithinLimit, "within_limit"},
           {Reason::kNoWorse, "no_worse"},
           {Reason::kTradeOut, "trade_out"},
           {Reason::kClosing, "closing"},
           {Reason::kInsufficientLimit, "insufficient_limit"},
           {Reason::kTradeOutOrderOpen, "trade_out_order_open"},
           {Reason::kUnknownAccount, "unknown_account"},
           {Reason::kPastCashFlow, "past_cash_flow"},
           {Reason::kOrderClosed, "order_closed"},
           {Reason::kInsufficientBalance, "insufficient_balance"},
           {Reason::kNotCollateral, "not_collateral"},
           {Reason::kOutsidePriceLimits, "outside_price_limits"},
           {Reason::kOutsideCorridor, "outside_corridor"},
           {Reason::kInsufficientAllotment, "insufficient_allotment"},
           {Reason::kSuspended, "suspended"},
           {Reason::kTradeOutOnly, "trade_out_only"},
           {Reason::kTooManyOrders, "too_many_orders"},
           {Reason::kExpired, "expired"},
           {Reason::kOutsidePriceBand, "outside_price_band"},
           {Reason::kOrderTooLarge, "order_too_large"},
           {Reason::kOffTick, "off_tick"}}};
}

}  // namespace plimsoll
