#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/scenario/layout.h"

// Why a settlement code's limit is what it is.
namespace plimsoll {

struct ExplainQuery {
  static constexpr size_t kMostScenarios = 1'000;
  static constexpr size_t kMostHoldings = 100'000;

  AccountId account;
  size_t scenarios = 10;  // How many to show of each tail: its worst ones, and always its edge.
  size_t holdings = 100;  // How many of the largest to show. The rest are added up as one.
};

enum class MoveUnit : uint8_t { kPercent, kBasisPoints };

constexpr Names<MoveUnit, 2> NamesOf(MoveUnit /*tag*/) {
  return {{{MoveUnit::kPercent, "%"}, {MoveUnit::kBasisPoints, "bp"}}};
}

struct FactorMove {
  std::string factor;
  Decimal change;  // The change from today's value.
  MoveUnit unit = MoveUnit::kPercent;

  bool operator==(const FactorMove&) const = default;
};

struct TailScenario {
  std::string name;  // The date that a historical change ended on, or an FHS path's number.
  size_t rank = 0;   // The worst scenario has rank 1.
  Money result;
  Decimal weight;  // Its weight in the measure. The weights of a whole tail add up to 1.
  std::vector<FactorMove> moves;

  bool operator==(const TailScenario&) const = default;
};

// The scenarios that one measure is taken over: a set, one of its groups, or a term of the events.
struct SetTail {
  SetKind set = SetKind::kHistorical;
  size_t group = 0;  // Groups are numbered from 1 within their set.
  size_t scenarios = 0;
  Money measure;
  std::vector<TailScenario> worst;  // The last of these is the tail's edge.
  // A histogram of all the results, in equal steps from the lowest to the highest.
  Money lowest;
  Money highest;
  std::vector<size_t> counts;

  bool operator==(const SetTail&) const = default;
};

enum class HoldingKind : uint8_t { kCollateral, kTrade, kOrder, kPosition, kOthers };

constexpr Names<HoldingKind, 5> NamesOf(HoldingKind /*tag*/) {
  return {{{HoldingKind::kCollateral, "collateral"},
           {HoldingKind::kTrade, "trade"},
           {HoldingKind::kOrder, "order"},
           {HoldingKind::kPosition, "position"},
           {HoldingKind::kOthers, "others"}}};
}

// One holding's part in the limit. Over all holdings, each figure adds up to the code's.
struct HoldingShare {
  Money Total() const { return value + risk - event - concentration - margin; }
  void Add(const HoldingShare& other) {
    value += other.value;
    risk += other.risk;
    event += other.event;
    concentration += other.concentration;
    margin += other.margin;
  }

  HoldingKind kind = HoldingKind::kOthers;
  AccountId account;
  std::string name;  // An asset, an id, or a listed instrument.
  Money value;       // Its share of value + listed_cash + commodity_value.
  Money risk;        // Its share of the binding set's measure, which is negative for a loss.
  Money event;
  Money concentration;
  Money margin;  // Its share of listed_margin + commodity_margin.

  bool operator==(const HoldingShare&) const = default;
};

// The profit or loss, at each point of the grid, on all that a code has in a future and its
// options. Gains are shown, though the margin gives no credit for them.
struct GroupResults {
  std::string future;
  std::vector<Decimal> prices;
  std::vector<Decimal> volatility_multipliers;
  std::vector<Money> results;  // For each multiplier in turn, a result at each price.

  bool operator==(const GroupResults&) const = default;
};

struct Explanation {
  static constexpr size_t kMostGroups = 20;

  AccountLimit limit;
  std::optional<SetKind> binding;  // The set that gives the limit, if any is configured.
  std::vector<SetTail> tails;
  std::vector<HoldingShare> contributions;  // The one that costs most comes first.
  std::vector<GroupResults> groups;         // The one with the worst result comes first.

  bool operator==(const Explanation&) const = default;
};

}  // namespace plimsoll
