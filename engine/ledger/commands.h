#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/markets/commodity/shifts.h"
#include "plimsoll/engine/markets/common/deal.h"

// What a caller can ask of the book. Each change carries an id that is unique within its account
// and kind. Sending it again changes nothing; sending other content under it is AlreadyExists.
namespace plimsoll {

// The decision, `limit_after` and `reserved` take one pass over the scenarios. All take three.
enum class Figures : uint8_t { kDecision, kAll };

// A settlement code has no parent, a broker's is a code, and a section's is a broker. The parent is
// for good, and the rest may be set again.
struct AccountTerms {
  AccountId account;
  AccountId parent;
  std::optional<Decimal> allotment;  // gives a broker or a section a limit of its own
  bool price_advantage = false;      // on a code or a broker, for its default section

  bool operator==(const AccountTerms&) const = default;
};

struct CollateralMove {
  AccountId account;
  RequestId id;
  std::string asset;
  Decimal amount;  // negative to withdraw
};

struct Trade {
  AccountId account;
  TradeId id;
  Deal deal;
};

struct Order {
  AccountId account;
  OrderId id;  // a check does not look at it
  Deal deal;
};

// Amendments and cancellations share one space of ids.
struct Amendment {
  AccountId account;
  RequestId id;
  OrderId order;
  std::optional<Decimal> notional;  // or quantity: the new total, with what has filled
  std::optional<Decimal> price;     // or the rate, in percent
};

struct Cancellation {
  AccountId account;
  RequestId id;
  OrderId order;
};

// A trade on an order's terms.
struct Fill {
  AccountId account;
  TradeId id;
  OrderId order;
  Decimal notional;              // or quantity
  std::optional<Decimal> price;  // or the rate, in percent; by default the order's
};

// Takes a trade off as if it were worth nothing, and gives back the margin that it has received.
// Cancellations and terminations share one space of ids.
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
  // To the account, in the CSA currency. By default the trade's NPV.
  std::optional<Decimal> payment;
};

// What a settlement code may do. Whatever it is, trades and fills are booked, deposits are taken,
// and orders can be cancelled or made smaller. Only an open code may withdraw.
enum class Trading : uint8_t { kOpen, kTradeOutOnly, kSuspended };

constexpr Names<Trading, 3> NamesOf(Trading /*tag*/) {
  return {{{Trading::kOpen, "open"},
           {Trading::kTradeOutOnly, "trade_out_only"},
           {Trading::kSuspended, "suspended"}}};
}

// Both parts are one step, for a code with its brokers and sections.
struct Restriction {
  AccountId account;
  RequestId id;
  std::optional<Trading> trading;  // empty to leave it as it is
  bool cancel_orders = false;
};

// An intraday update or a clearing. They share one space of ids with widenings and shifts.
struct MarketChange {
  RequestId id;               // for a clearing, by default its date
  std::optional<Date> as_of;  // in place of the market's own
  // Today's, by factor, or as "listed.NAME" or "commodity.NAME"; and fixings, as "index.NAME" or
  // "index.NAME@DATE". Rates and volatilities are in percent. Each stands until a newer one comes.
  std::map<std::string, Decimal> values;
  bool dry_run = false;       // answer with a plan, and change nothing
  bool force = false;         // pass the market's controls
  bool reset_values = false;  // drop all that was set before, and take the files' values

  bool operator==(const MarketChange&) const = default;
};

// Moves one of a future's price limits outward, until the clearing.
struct Widening {
  RequestId id;
  std::string future;
  Bound side = Bound::kUpper;
  std::optional<Decimal> limit;  // the new one; by default half the opening limit further out

  bool operator==(const Widening&) const = default;
};

template <typename Command>
struct Row {
  std::string origin;  // put in front of its errors, as in "trades.csv, row 3"
  Command command;
};

// A book's tables. Here alone a collateral move may come without an id.
struct BookRows {
  std::vector<Row<AccountId>> accounts;
  std::vector<Row<CollateralMove>> collateral;
  std::vector<Row<Trade>> trades;
  std::vector<Row<Order>> orders;
  std::vector<Row<AccountTerms>> account_terms;  // applied first, in any order
};

}  // namespace plimsoll
