#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/markets/commodity/corridors.h"
#include "plimsoll/engine/markets/common/limit_parts.h"
#include "plimsoll/engine/markets/common/payout.h"
#include "plimsoll/engine/markets/listed/base_margin.h"

// What a book says of its accounts and of itself. `market_version` names the snapshot that the
// figures come from.
namespace plimsoll {

// A negative balance, which the code must pay in.
struct CashCall {
  std::string asset;
  Decimal amount;  // It is always positive.

  bool operator==(const CashCall&) const = default;
};

// The limit of a code, a broker or a section. A broker or a section has only the listed parts. With
// an allotment, its limit is allotment - listed_margin + listed_cash. Without one, it shows the
// limit of the account above it, and is never in a margin call.
struct AccountLimit {
  AccountId account;
  LimitParts parts;
  Money limit_without_orders;
  bool margin_call = false;  // True while limit_without_orders is negative.
  uint64_t market_version = 0;
  AccountLevel level = AccountLevel::kCode;
  AccountId parent;
  std::optional<Money> allotment;
  Trading trading = Trading::kOpen;  // This is the strictest at or above the account.
  std::vector<CashCall> cash_calls;  // Only a code has these. They are sorted by asset.
  // Why the code could not be revalued, if it could not. Such a code has no figures, is suspended
  // and counts as in a margin call, until a change of market finds the fault mended.
  std::string fault;
  std::string member;  // The member and its group are those of the code, and may be empty.
  std::string group;

  bool operator==(const AccountLimit&) const = default;
};

// All that an account holds, with each list sorted. Deals show dates in place of tenors, and a
// number in place of `par`. A listed trade is shown until a clearing nets it into its position.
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
    Decimal quantity;       // A short position is negative.
    Decimal average_price;  // Each clearing resets this to the settlement price.
    bool operator==(const Listed&) const = default;
  };

  std::vector<Balance> collateral;
  std::vector<HeldTrade> trades;
  std::vector<OpenOrder> orders;
  uint64_t market_version = 0;
  std::vector<Listed> listed;  // The net positions of the account and of those below it.
};

// The result of each row of a load, in the order of the rows. `accounts` has the limit of every
// account that the rows name, and of every account above one.
struct LoadResult {
  std::vector<CollateralResult> collateral;
  std::vector<Money> trade_values;
  std::vector<Decision> orders;
  std::vector<AccountLimit> accounts;
  std::vector<TradeNote> trade_notes;
  // These codes were opened only because a row of collateral, trades or orders named them.
  std::vector<AccountId> opened_implicitly;
};

// What a command added to one of a code's balances, and that balance now.
struct PostedAmount {
  std::string asset;
  Decimal amount;
  Decimal balance;
};

// The answer to an adjustment or a correction.
struct PostingResult {
  std::vector<PostedAmount> posted;  // They are sorted by asset.
  Money limit;
  bool margin_call = false;
  bool repeated = false;
  uint64_t market_version = 0;
};

struct LimitChange {
  AccountLimit before;
  AccountLimit after;
};

// The answer to a transfer or a close-out. After a dry run or a refusal, it says what would have
// happened. A retry has no receiver, and has the sender's present limit both before and after.
struct TransferResult {
  bool accepted = false;
  // This is kWithinLimit or kNoWorse, or else why the receiver is refused or would have been but
  // for `force`.
  Reason reason = Reason::kUnspecified;
  bool forced = false;
  LimitChange sender;
  std::optional<LimitChange> receiver;
  size_t trades = 0;
  size_t positions = 0;
  size_t cancelled_orders = 0;
  std::vector<PostedAmount> posted;  // These are on the sender's code.
  // The trade 17 of DEALER has the id "DEALER/17" at the receiver. If that was used or is too long,
  // this gives the id that it has instead.
  std::map<std::string, std::string> renamed;
  bool repeated = false;
};

// What a clearing did to an account. Each asset's lines add up to its closing balance less its
// opening one. Only a settlement code holds cash, so a broker or a section has no balances or
// lines.
struct Statement {
  struct Balance {
    std::string asset;
    Decimal opening;
    Decimal closing;
    bool operator==(const Balance&) const = default;
  };

  Date as_of;
  AccountLimit limit;  // The limit right after the clearing.
  std::vector<Balance> balances;
  std::vector<StatementLine> lines;  // The trades' lines come first, then positions, then charges.
  std::vector<OrderId> cancelled_orders;

  bool operator==(const Statement&) const = default;
};

struct ClearingResult {
  MarketResult market;
  // The statements are sorted by account. A retry gets them only until the next clearing.
  std::vector<Statement> statements;
};

// The clearing house's own accounts, and the trades that lack their other side.
struct Reconciliation {
  // The balances in one asset, which always total zero. So a deposit makes `outside` negative.
  struct Asset {
    Decimal Total() const { return codes + outside + clearing + income + adjustments; }

    std::string asset;
    Decimal codes;        // The balances of all the settlement codes together.
    Decimal outside;      // The other side of deposits and withdrawals.
    Decimal clearing;     // The other side of what trades pay and receive.
    Decimal income;       // The other side of penalties and interest.
    Decimal adjustments;  // The other side of the operator's corrections.

    bool operator==(const Asset&) const = default;
  };
  // Trades on the same terms whose sizes do not net to zero.
  struct Unmatched {
    Deal terms;   // These have no side or size, and `other_notional` is for a notional of one.
    Decimal net;  // What was bought or received, less what was sold or paid.
    // The largest holding on the side that is in excess. A net position has no trade id.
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
  std::vector<BaseMargin> instruments;  // The futures and then the options, in the files' order.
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
  std::vector<std::string> warnings;  // These are about the market data, and about faulty codes.
  uint64_t market_version = 0;
  // The time since the last update, clearing or tick that is in force, if that is known.
  std::optional<int64_t> prices_age_milliseconds;
};

}  // namespace plimsoll
