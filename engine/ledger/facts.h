#pragma once

#include <absl/container/node_hash_map.h>

#include <tuple>
#include <variant>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/markets/common/revaluation_report.h"

// The record of what a book has done. A fact is a command together with what was decided. It holds
// no risk vector, and applying it decides nothing, so a restart or a standby reaches the same
// state.
//
// A Ledger adds up one account's facts, and an AccountTree has the ledgers of one settlement code.
// Balances change only through postings.h. book_change.h groups the facts of one command for the
// journal.
namespace plimsoll {

// Drops the orders, trades and ids of a code that had already ended at the previous ForgetFact. So
// an id is remembered for at least the time between two of them.
struct ForgetFact {};

// The ids of orders include those of their amendments and cancellations, but not of their fills.
enum class IdsOf : uint8_t { kOrders, kTheRest };

// The place of each kind is stored, so a new kind goes at the end. A fact that changes a holding
// names it in ForEachTouched, which tells a standby what to post again.
using Fact = std::variant<AccountTerms, CollateralFact, TradeFact, OrderFact, OrderChangeFact,
                          TradeEndFact, RestrictionFact, ForgetFact, InterventionFact, CallsFact>;

// A fact that is kept only so that a retry of its command gets the same answer.
template <typename Kind>
struct Remembered {
  Kind fact;
  bool aged = false;  // The next ForgetFact drops it.
};

template <typename Kind>
using RememberedById = absl::node_hash_map<RequestId, Remembered<Kind>>;

// Each of these kinds has a space of ids of its own in every account, and so have order changes.
using RememberedFacts =
    std::tuple<RememberedById<CollateralFact>, RememberedById<TradeEndFact>,
               RememberedById<RestrictionFact>, RememberedById<InterventionFact>>;

// Whether a code has kept up with the changes of market.
struct CodeCondition {
  std::string fault;  // Why the code could not be revalued. It is empty if it could.
  // If a clearing has passed the code by, this is the date of the last one that settled it.
  std::optional<Date> unsettled_since;
  // Penalties are charged in advance, up to this day. It is kept, and not worked out again, since a
  // calendar can change. It is empty while the code has no arrears.
  std::optional<Date> penalties_paid_until;

  bool operator==(const CodeCondition&) const = default;
};

// What a change of market did to a code. Both lists have an entry for each account, by node.
struct RevaluedCode {
  // Throws out_of_range if the record names no code.
  const AccountId& Code() const { return code.empty() ? limits.at(0).account : code; }

  std::vector<RevaluationFact> facts;
  std::vector<AccountLimit> limits;  // Only a clearing records these, for its statements.
  AccountId code;                    // Stored formats 1 and 2 left this empty.
  CodeCondition condition;
};

}  // namespace plimsoll
