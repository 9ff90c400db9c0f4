#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/pricing/deal.h"

// What a caller can ask of the book. Each change carries an id that is unique within its account
// and kind. Sending it again changes nothing; sending other content under it is AlreadyExists.
namespace plimsoll {

// The decision, `limit_after` and `reserved` take one pass over the scenarios. All take three.
enum class Figures : uint8_t { kDecision, kAll };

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
  std::optional<Decimal> notional;  // the new total, with what has filled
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
  Decimal notional;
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
  std::optional<Decimal>
      payment;  // to the account, in the CSA currency; by default the trade's NPV
};

// An intraday update or a clearing. They share one space of ids.
struct MarketChange {
  RequestId id;               // for a clearing, by default its date
  std::optional<Date> as_of;  // in place of the market's own, whose given values then lapse
  std::map<std::string, Decimal> values;  // today's, by factor; rates and volatilities in percent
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
};

}  // namespace plimsoll
