#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/markets/commodity/corridors.h"
#include "plimsoll/engine/markets/common/holdings.h"
#include "plimsoll/engine/markets/common/limit_parts.h"
#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/listed/base_margin.h"

// What the book answers. `repeated` marks a retry, which changed nothing.
// `market_version` is that of the market which the figures come from; the first is 1.
namespace plimsoll {

// Why a request was accepted or refused. The numbers and names are stable.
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
};

constexpr Names<Reason, 18> NamesOf(Reason /*tag*/) {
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
           {Reason::kExpired, "expired"}}};
}

// A retry gets the first decision, figures and all. An order that is refused before it is weighed
// has no figures. They are those of its settlement code, as are the limits in other results.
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

// What is worth knowing about a trade that was sent.
struct TradeNote {
  bool ended = false;  // it was sent before and is no longer held, so its value is the old one
  std::string warning;

  bool operator==(const TradeNote&) const = default;
};

struct TradeResult {
  Money value;  // the trade's NPV
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
  TradeNote note;
};

struct CancelResult {
  Decimal cancelled_notional;  // zero if the order was no longer open
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct RestrictionResult {
  Trading trading = Trading::kOpen;  // now, also on a retry
  size_t cancelled_orders = 0;
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

// A negative balance, which the code is to pay in.
struct CashCall {
  std::string asset;
  Decimal amount;  // positive

  bool operator==(const CashCall&) const = default;
};

// A broker or a section has only the listed parts. With an allotment its limit is allotment -
// listed_margin + listed_cash. Without, it shows the limit above it, and has no margin call.
struct AccountLimit {
  AccountId account;
  LimitParts parts;
  Money limit_without_orders;
  bool margin_call = false;  // while limit_without_orders is negative
  uint64_t market_version = 0;
  AccountLevel level = AccountLevel::kCode;
  AccountId parent;
  std::optional<Money> allotment;
  Trading trading = Trading::kOpen;  // of its code
  std::vector<CashCall> cash_calls;  // of a code, by asset
  // Why its code could not be revalued. Such a code has no figures, is suspended and counts as in a
  // margin call, until a change of market finds the fault mended.
  std::string fault;

  bool operator==(const AccountLimit&) const = default;
};

// Deals are as struck, with dates for tenors and a number for `par`. Each list is sorted. Listed
// trades are held until a clearing nets them.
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

  struct Listed {
    AccountId account;
    std::string instrument;
    Decimal quantity;       // negative if short
    Decimal average_price;  // since the last clearing, which carries it at the settlement price

    bool operator==(const Listed&) const = default;
  };

  std::vector<Balance> collateral;
  std::vector<HeldTrade> trades;
  std::vector<OpenOrder> orders;
  uint64_t market_version = 0;
  std::vector<Listed> listed;  // net, of the account and of those below it
};

// One entry for each row, in the rows' order, and the limit of each account that they name or
// that is above one.
struct LoadResult {
  std::vector<CollateralResult> collateral;
  std::vector<Money> trade_values;
  std::vector<Decision> orders;
  std::vector<AccountLimit> accounts;
  std::vector<TradeNote> trade_notes;
};

struct TradeEndResult {
  std::string asset;  // the trade's CSA currency
  Decimal amount;     // added to its balance: the payment, less the margin given back
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
};

// What a dry run found that an update or a clearing would do.
struct MarketPlan {
  static constexpr size_t kLongestList = 10'000;

  // Rates and volatilities are in percent.
  struct Move {
    std::string name;  // as in MarketChange
    Decimal before;
    Decimal after;

    bool operator==(const Move&) const = default;
  };
  // One that does not stand now.
  struct Call {
    AccountId account;
    std::string asset;  // empty for a margin call, whose amount is in the base currency
    Decimal amount;

    bool operator==(const Call&) const = default;
  };

  std::vector<Move> moves;
  std::vector<Call> calls;          // by account
  std::vector<std::string> faults;  // with any, the change itself would fail
};

struct MarketResult {
  uint64_t market_version = 0;
  Date as_of;
  std::vector<std::string> warnings;
  bool repeated = false;
  std::vector<std::string> forced;  // the controls' refusals that `force` passed
  std::optional<MarketPlan> plan;   // only from a dry run
};

// What a clearing did to an account. Each asset's lines add up to its closing less its opening.
// The cash is all its settlement code's: a broker or a section has no balances or lines.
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
  std::vector<StatementLine> lines;  // by trade, and then by section and instrument
  std::vector<OrderId> cancelled_orders;

  bool operator==(const Statement&) const = default;
};

struct ClearingResult {
  MarketResult market;
  std::vector<Statement> statements;  // by account; on a retry, only if it is the last clearing
};

// The clearing house's own accounts, and what the two sides of the book leave unmatched.
struct Reconciliation {
  // Each is a balance in units of the asset, so deposits make `outside` negative.
  struct Asset {
    Decimal Total() const { return codes + outside + clearing + income + adjustments; }  // zero

    std::string asset;
    Decimal codes;        // all the settlement codes' together
    Decimal outside;      // against deposits and withdrawals
    Decimal clearing;     // against what trades pay and receive
    Decimal income;       // against penalties and interest
    Decimal adjustments;  // against the operator's corrections

    bool operator==(const Asset&) const = default;
  };
  // Trades on the same terms whose sizes do not net to zero.
  struct Unmatched {
    Deal terms;   // with no side or size; `other_notional` is for a notional of one
    Decimal net;  // bought or received, less sold or paid
    // The largest holding on that side. A listed position has no trade.
    AccountId account;
    TradeId trade;

    bool operator==(const Unmatched&) const = default;
  };

  Date as_of;
  uint64_t market_version = 0;
  std::vector<Asset> assets;
  std::vector<Unmatched> unmatched;

  bool operator==(const Reconciliation&) const = default;
};

struct BaseMargins {
  std::vector<BaseMargin> instruments;  // the futures and then the options, in the market's order
  uint64_t market_version = 0;
};

struct WideningResult {
  Decimal lower_limit;
  Decimal upper_limit;
  Decimal settlement_price;
  bool repeated = false;
  uint64_t market_version = 0;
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
  std::vector<std::string> warnings;  // about the market, and about codes that are faulty
  uint64_t market_version = 0;
};

}  // namespace plimsoll
