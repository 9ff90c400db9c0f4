#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/limit/limit_parts.h"
#include "plimsoll/engine/pricing/deal.h"
#include "plimsoll/engine/pricing/payout.h"

// What the book answers. `repeated` marks a retry, which changed nothing.
// `market_version` is that of the market which the figures come from; the first is 1.
namespace plimsoll {

// Why a request was accepted or refused. The numbers and names are stable.
enum class Reason : uint8_t {
  kUnspecified = 0,
  kWithinLimit = 1,
  kNoWorse = 2,
  kTradeOut = 3,
  kInsufficientLimit = 10,
  kTradeOutOrderOpen = 11,
  kUnknownAccount = 12,
  kPastCashFlow = 13,
  kOrderClosed = 14,
  kInsufficientBalance = 15,
  kNotCollateral = 16,
};

constexpr Names<Reason, 10> NamesOf(Reason /*tag*/) {
  return {{{Reason::kWithinLimit, "within_limit"},
           {Reason::kNoWorse, "no_worse"},
           {Reason::kTradeOut, "trade_out"},
           {Reason::kInsufficientLimit, "insufficient_limit"},
           {Reason::kTradeOutOrderOpen, "trade_out_order_open"},
           {Reason::kUnknownAccount, "unknown_account"},
           {Reason::kPastCashFlow, "past_cash_flow"},
           {Reason::kOrderClosed, "order_closed"},
           {Reason::kInsufficientBalance, "insufficient_balance"},
           {Reason::kNotCollateral, "not_collateral"}}};
}

// A retry gets the first decision, figures and all. An order that is refused before it is weighed
// has no figures.
struct Decision {
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  std::optional<Money> limit_after;      // with this order open
  std::optional<Money> reserved;         // the limit before, less limit_after
  std::optional<Money> limit_if_filled;  // with this order as a trade
  std::optional<Money> standalone;       // the collateral that this trade alone needs
  bool repeated = false;
  uint64_t market_version = 0;

  bool operator==(const Decision&) const = default;
};

// `balance` and `limit` are those of now, also on a retry.
struct CollateralResult {
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  Decimal balance;
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct TradeResult {
  Money value;  // the trade's NPV
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct CancelResult {
  Decimal cancelled_notional;  // zero if the order was no longer open
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct AccountLimit {
  AccountId account;
  LimitParts parts;
  Money limit_without_orders;
  bool margin_call = false;  // while limit_without_orders is negative
  uint64_t market_version = 0;

  bool operator==(const AccountLimit&) const = default;
};

// Deals are as struck, with dates for tenors and a number for `par`. Each list is sorted.
struct Positions {
  struct Balance {
    std::string asset;
    Decimal amount;
  };
  struct HeldTrade {
    TradeId id;
    Deal deal;
    Money value;
  };
  struct OpenOrder {
    OrderId id;
    Deal deal;
    Decimal open_notional;
    bool trade_out = false;
  };

  std::vector<Balance> collateral;
  std::vector<HeldTrade> trades;
  std::vector<OpenOrder> orders;
  uint64_t market_version = 0;
};

// One entry for each row, in the rows' order, and the limit of each account that they name.
struct LoadResult {
  std::vector<CollateralResult> collateral;
  std::vector<Money> trade_values;
  std::vector<Decision> orders;
  std::vector<AccountLimit> accounts;
};

struct TradeEndResult {
  std::string asset;  // the trade's CSA currency
  Decimal amount;     // added to its balance: the payment, less the margin given back
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct MarketResult {
  uint64_t market_version = 0;
  Date as_of;
  std::vector<std::string> warnings;
  bool repeated = false;
};

struct StatementLine {
  TradeId trade;
  Date date;
  Payout kind = Payout::kUnspecified;
  std::string asset;
  Decimal amount;  // to the account

  bool operator==(const StatementLine&) const = default;
};

// What a clearing did to an account. Each asset's lines add up to its closing less its opening.
struct Statement {
  struct Balance {
    std::string asset;
    Decimal opening;
    Decimal closing;

    bool operator==(const Balance&) const = default;
  };

  Date as_of;
  AccountLimit limit;  // right after the clearing
  std::vector<Balance> balances;
  std::vector<StatementLine> lines;  // by trade
  std::vector<OrderId> cancelled_orders;

  bool operator==(const Statement&) const = default;
};

struct ClearingResult {
  MarketResult market;
  std::vector<Statement> statements;  // by account; on a retry, only if it is the last clearing
};

struct BookStatus {
  std::string version;
  std::string instruction_set;
  Date as_of;
  std::string base_currency;
  size_t scenarios = 0;
  size_t accounts = 0;
  size_t trades = 0;
  size_t open_orders = 0;
  std::vector<std::string> warnings;  // about the market
  uint64_t market_version = 0;
};

}  // namespace plimsoll
