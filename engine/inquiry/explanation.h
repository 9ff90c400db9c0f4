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
  size_t scenarios = 10;  // of each tail: its worst, and always its edge
  size_t holdings = 100;  // those that matter most; the rest are added up as one
};

enum class MoveUnit : uint8_t { kPercent, kBasisPoints };

constexpr Names<MoveUnit, 2> NamesOf(MoveUnit /*tag*/) {
  return {{{MoveUnit::kPercent, "%"}, {MoveUnit::kBasisPoints, "bp"}}};
}

struct FactorMove {
  std::string factor;
  Decimal change;  // from today's value
  MoveUnit unit = MoveUnit::kPercent;

  bool operator==(const FactorMove&) const = default;
};

struct TailScenario {
  std::string name;  // the date that a historical change ended on, or an FHS path's number
  size_t rank = 0;   // the worst is 1
  Money result;
  Decimal weight;  // in the measure: the weights of a whole tail add up to 1
  std::vector<FactorMove> moves;

  bool operator==(const TailScenario&) const = default;
};

// The scenarios that one measure is taken over: a set, one of its groups, or a term of the events.
struct SetTail {
  SetKind set = SetKind::kHistorical;
  size_t group = 0;  // the first is 1
  size_t scenarios = 0;
  Money measure;
  std::vector<TailScenario> worst;  // the last is the tail's edge
  // How many results fall in each of some equal steps from the lowest to the highest.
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
  std::string name;  // an asset, an id, or a listed instrument
  Money value;       // of value + listed_cash + commodity_value
  Money risk;        // of the binding set's measure
  Money event;
  Money concentration;
  Money margin;  // of listed_margin + commodity_margin

  bool operator==(const HoldingShare&) const = default;
};

// The results of all that a code has in a future and its options, before the cut.
struct GroupResults {
  std::string future;
  std::vector<Decimal> prices;
  std::vector<Decimal> volatility_multipliers;
  std::vector<Money> results;  // a row of prices for each multiplier

  bool operator==(const GroupResults&) const = default;
};

struct Explanation {
  static constexpr size_t kMostGroups = 20;

  AccountLimit limit;
  std::optional<SetKind> binding;  // empty if no set is configured
  std::vector<SetTail> tails;
  std::vector<HoldingShare> contributions;  // the most harmful first
  std::vector<GroupResults> groups;         // those with the worst results first

  bool operator==(const Explanation&) const = default;
};

}  // namespace plimsoll
