#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/engine/ledger/postings.h"

#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/common/revaluation_report.h"

// A fact is a command with what came of it. It holds no vector, and applying it decides nothing.
namespace plimsoll {

inline constexpr std::array kLevels = {AccountLevel::kCode, AccountLevel::kBroker,
                                       AccountLevel::kSection};

constexpr size_t PlaceOf(AccountLevel level) { return static_cast<size_t>(level); }

using LevelSet = std::bitset<kLevels.size()>;

struct CollateralFact {
  CollateralMove move;
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  std::optional<HouseAccount> against;  // as in BalancePosting
};

struct TradeFact {
  TradeId id;
  Deal deal;
  ResolvedTerms resolved;
  Money npv;
  OrderId order;  // empty unless it is a fill
  std::optional<Decimal> fill_price;
};

struct OrderFact {
  OrderId id;
  Deal deal;
  ResolvedTerms resolved;
  Decision decision;
  LevelSet trade_out;  // where it counts as a trade-out order
};

// An amendment, or a cancellation if it has neither notional nor price.
struct OrderChangeFact {
  Amendment change;
  Decision decision;
  Decimal cancelled_notional;
  LevelSet trade_out;
};

struct TradeEndFact {
  Termination termination;
  std::string asset;
  Decimal amount;
  std::optional<HouseAccount> against;
};

struct RestrictionFact {
  Restriction restriction;
  std::vector<std::pair<AccountId, OrderId>> cancelled;
};

// Drops what had already ended at the one before, in a whole code. So an id is remembered for at
// least the time between two.
struct ForgetFact {};

using Fact = std::variant<AccountTerms, CollateralFact, TradeFact, OrderFact, OrderChangeFact,
                          TradeEndFact, RestrictionFact, ForgetFact>;

// Whether a code has kept up with the market.
struct CodeCondition {
  std::string fault;                    // why it could not be revalued; empty if it could
  std::optional<Date> unsettled_since;  // its last session, if a clearing has passed it by since
  // Penalties are charged in advance, and a calendar can change. Empty while it has no arrears.
  std::optional<Date> penalties_paid_until;

  bool operator==(const CodeCondition&) const = default;
};

// What a new market did to a code. Both lists are by account, in the order of their opening.
struct RevaluedCode {
  // Throws out_of_range if it names none.
  const AccountId& Code() const { return code.empty() ? limits.at(0).account : code; }

  std::vector<RevaluationFact> facts;
  std::vector<AccountLimit> limits;  // only after a clearing
  AccountId code;                    // empty in stored formats 1 and 2
  CodeCondition condition;
};

}  // namespace plimsoll
