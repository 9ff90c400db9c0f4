#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/ledger/commands/calls.h"
#include "plimsoll/engine/ledger/commands/collateral.h"
#include "plimsoll/engine/ledger/commands/interventions.h"
#include "plimsoll/engine/ledger/commands/market_changes.h"
#include "plimsoll/engine/ledger/commands/order_queries.h"
#include "plimsoll/engine/ledger/commands/orders.h"
#include "plimsoll/engine/ledger/commands/restrictions.h"
#include "plimsoll/engine/ledger/commands/trades.h"
#include "plimsoll/engine/markets/commodity/shifts.h"

// What a caller can ask a book to do. Each header in commands/ has some commands, their results,
// and the facts that record them.
//
// Every change carries the caller's id, which is unique within its account and its kind of command.
// Sending the same command again changes nothing, and its result has `repeated` set. Sending other
// content under a used id is AlreadyExists. A result's `market_version` names the snapshot that its
// figures come from; the first is 1.
namespace plimsoll {

// A settlement code has no parent, a broker's parent is a code, and a section's is a broker. The
// parent can never change. The other terms may be set again.
struct AccountTerms {
  AccountId account;
  AccountId parent;
  std::optional<Decimal> allotment;  // This gives a broker or a section a limit of its own.
  // Unpaid gains on futures may offset margin. On a code or a broker, it is for the default
  // section.
  bool price_advantage = false;
  // The clearing member that a code belongs to, and that member's group of affiliates. Leave one
  // unset to keep it, or set it to empty text to take it away. A new member drops the old group.
  std::optional<std::string> member;
  std::optional<std::string> group;
  bool keep_price_advantage = false;  // If this is set, `price_advantage` is not read.

  bool operator==(const AccountTerms&) const = default;
};

template <typename Command>
struct Row {
  std::string origin;  // Errors about the row start with this, as in "trades.csv, row 3".
  Command command;
};

// Many commands that are applied together or not at all. A collateral move may lack an id here,
// though nowhere else.
struct BookRows {
  std::vector<Row<AccountId>> accounts;
  std::vector<Row<CollateralMove>> collateral;
  std::vector<Row<Trade>> trades;
  std::vector<Row<Order>> orders;
  // These rows are applied first, parents before children.
  std::vector<Row<AccountTerms>> account_terms;
};

}  // namespace plimsoll
