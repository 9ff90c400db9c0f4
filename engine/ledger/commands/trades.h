#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/ledger/postings.h"
#include "plimsoll/engine/markets/common/resolved_terms.h"

namespace plimsoll {

struct Trade {
  AccountId account;
  TradeId id;
  Deal deal;
};

// A trade on the terms of an order. Fills and trades share one space of ids.
struct Fill {
  AccountId account;
  TradeId id;
  OrderId order;
  Decimal notional;              // The notional or the quantity that has filled.
  std::optional<Decimal> price;  // The price, or the rate in percent. It defaults to the order's.
};

// Takes a trade off as if it were worth nothing, and gives back the variation margin that it has
// received. Cancellations and terminations share one space of ids.
struct TradeCancellation {
  AccountId account;
  RequestId id;
  TradeId trade;
};

// Ends a trade early, for a payment.
struct Termination {
  AccountId account;
  RequestId id;
  TradeId trade;
  // What the account receives, in the trade's CSA currency. It defaults to the trade's NPV.
  std::optional<Decimal> payment;
  // To end only a part of the trade, this gives that part's notional or quantity.
  std::optional<Decimal> notional;
};

// What was wrong with the order of a fill. Such a fill is booked like any other, but no margin had
// been reserved for some or all of it.
enum class FillFlag : uint8_t { kOrderCancelled, kOrderRefused, kOverfilled };

constexpr Names<FillFlag, 3> NamesOf(FillFlag /*tag*/) {
  return {{{FillFlag::kOrderCancelled, "order_cancelled"},
           {FillFlag::kOrderRefused, "order_refused"},
           {FillFlag::kOverfilled, "overfilled"}}};
}

// What the sender of a trade should know about it.
struct TradeNote {
  // This is set on a retry of a trade that has since ended. The result's value is then the old one.
  bool ended = false;
  std::string warning;

  bool operator==(const TradeNote&) const = default;
};

struct TradeResult {
  Money value;  // The trade's NPV.
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
  TradeNote note;
  std::optional<FillFlag> flag;
};

struct TradeEndResult {
  std::string asset;  // The trade's CSA currency.
  Decimal amount;     // What was added to that balance: the payment, less the margin given back.
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct TradeFact {
  void ForEachTouched(auto& touch) const {
    touch.Order(order);
    touch.Trade(id);
  }

  TradeId id;
  Deal deal;
  ResolvedTerms resolved;
  Money npv;
  OrderId order;  // Only a fill has an order.
  std::optional<Decimal> fill_price;
  std::optional<FillFlag> flag;
  AccountId transferred_from;  // This is set if the trade was first booked on another account.
};

// A trade's new terms and their value. With no terms, the trade is taken off the account.
struct RebookedTrade {
  TradeId id;
  std::optional<ResolvedTerms> terms;
  Money npv;
};

struct TradeEndFact {
  void ForEachTouched(auto& touch) const {
    touch.Trade(termination.trade);
    touch.Balance(asset);
  }

  Termination termination;
  std::string asset;
  Decimal amount;
  std::optional<HouseAccount> against;  // The other side of the posting. See BalancePosting.
  std::optional<RebookedTrade> rest;    // This is what goes on, if only a part has ended.
};

}  // namespace plimsoll
