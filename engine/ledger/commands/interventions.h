#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "plimsoll/engine/ledger/commands/orders.h"
#include "plimsoll/engine/ledger/commands/trades.h"
#include "plimsoll/engine/markets/common/amounts.h"

// The commands that put a mistake right or bring a default to its end. They and an account's mass
// cancellations share one space of ids, and one kind of fact. answers.h has their results.
namespace plimsoll {

// Posts against the house's `adjustments`, whatever the code's limit or restriction.
struct Adjustment {
  AccountId account;
  RequestId id;
  Amounts amounts;  // A negative amount is taken from the code.
  std::string reason;
};

// Gives a trade the size or the price that it should have had, and puts right what it has paid.
// With neither, it cancels the trade, and gives back all that it has paid and received.
struct Correction {
  AccountId account;
  RequestId id;
  TradeId trade;
  std::optional<Decimal> notional;  // This is the notional or the quantity.
  std::optional<Decimal> price;     // This is the price, or the rate in percent.
};

// Moves holdings to another account as they stand, with their unpaid gains and losses. Collateral
// moves between the two accounts' codes. A refused transfer does not use up its id.
struct Transfer {
  AccountId account;
  RequestId id;
  AccountId to;
  bool all_trades = false;  // This moves every trade and position at or below the account.
  std::vector<TradeId> trades;
  Amounts positions;  // These are contracts by instrument, negative from a short position.
  bool all_collateral = false;  // This moves every balance of a code, debts included.
  Amounts collateral;
  bool dry_run = false;  // Answer, and change nothing.
  bool force = false;    // Go ahead whatever the receiver's limit or restriction.
};

// Ends every order, trade and position at or below a suspended account, and pays it what they are
// worth. Whatever is given no price or payment counts at today's value.
struct CloseOut {
  AccountId account;
  RequestId id;
  // This account takes the holdings over, and is the other side of the payments. If it is empty,
  // the holdings leave the book, and the house's `clearing` account pays or is paid.
  AccountId to;
  Amounts prices;    // These are for futures and options, by instrument.
  Amounts payments;  // These are for other trades, by id, each as in a Termination.
  bool dry_run = false;
  bool force = false;
};

// Closes an account that holds nothing, together with those below it.
struct AccountClosure {
  AccountId account;
  RequestId id;
};

// The place of each kind is stored, so a new kind goes at the end.
using Intervention =
    std::variant<Adjustment, Correction, Transfer, CloseOut, AccountClosure, MassCancellation>;

// What an intervention did to one account.
struct Rebooking {
  AccountId account;
  std::vector<OrderId> cancelled_orders;
  std::vector<RebookedTrade> trades;
  std::vector<TradeFact> new_trades;
  NetPositions carried;  // Each replaces what the last clearing carried over in its instrument.
  bool closes = false;
  // The account has given up its whole position in these instruments. So the trades that clearings
  // have netted into them can no longer be corrected.
  std::vector<std::string> given_up;
};

// What an intervention did to one settlement code. A transfer has one of these for each side.
struct InterventionFact {
  void ForEachTouched(auto& touch) const {
    for (const Rebooking& one : accounts) {
      for (const OrderId& order : one.cancelled_orders) touch.OrderOf(one.account, order);
      for (const RebookedTrade& trade : one.trades) touch.TradeOf(one.account, trade.id);
      for (const TradeFact& trade : one.new_trades) touch.TradeOf(one.account, trade.id);
      for (const auto& [instrument, position] : one.carried)
        touch.PositionOf(one.account, instrument);
    }
    for (const auto& [asset, amount] : posted) touch.Balance(asset);
  }

  Intervention command;
  std::vector<Rebooking> accounts;
  Amounts posted;
  // A posting between two codes goes through `outside`, where its two halves cancel out.
  HouseAccount against = HouseAccount::kOutside;
  // A trade's id at the receiver is SENDER/ID. These took another, since that was used or too long.
  std::map<std::string, std::string> renamed;
  bool forced = false;  // The receiver would have been refused but for `force`.
  Amounts contracts;    // This many of each future or option changed hands, negative if short.
};

inline const AccountId& AccountOf(const Intervention& command) {
  return std::visit([](const auto& kind) -> const AccountId& { return kind.account; }, command);
}

inline const RequestId& IdOf(const Intervention& command) {
  return std::visit([](const auto& kind) -> const RequestId& { return kind.id; }, command);
}

}  // namespace plimsoll
