#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <map>
#include <vector>

#include "plimsoll/engine/markets/listed/listed_items.h"
#include "plimsoll/engine/vector/risk_kernels.h"
#include "plimsoll/engine/vector/view.h"

namespace plimsoll {

// One code's futures and options, summed on the scenario grid by section and by broker.
//
// A future and its options form a group. A section's results in a group are added up in each
// scenario, and then cut: a gain counts as zero. The cut results are added up over the groups of a
// calendar spread, and for a broker over its sections too. The margin is the worst of these sums.
//
// A position that is all that its broker holds in a spread is "lone". Its rows would take most of a
// small code's memory, so they are dropped, and worked out again from the grid when they are
// needed.
//
// The sums are exact, and a change touches only those of its own group. Not thread-safe.
class SectionSums {
 public:
  struct Figures {
    Ticks Net() const { return cash - margin; }

    Ticks margin = 0;
    Ticks cash = 0;
    bool operator==(const Figures&) const = default;
  };

  // What a deal would add to cash less margin. The code's figure changes as its broker's does.
  struct Effect {
    Ticks section = 0;
    Ticks broker = 0;
  };

  explicit SectionSums(size_t scenarios) : length_(scenarios) {}

  Figures OfCode(View view) const { return code_[view]; }
  Figures OfBroker(uint32_t broker, View view) const;
  Figures OfSection(uint32_t section, View view) const;

  // Whether the sums stay exact if their gross grows by this much. Ask before posting.
  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - gross_; }

  void PostOrder(const ListedItem& order, Direction direction);
  void PostTrade(const ListedItem& trade);
  // Gives false, with nothing changed, if the sums have no room for the position.
  bool SetPosition(Subaccount subaccount, const Contract& contract, const NetPosition& position);

  // Starts to fetch what a check reads first. With many sections, none of it is in the cache.
  void Prefetch(Subaccount subaccount, const Contract& contract) const;

  // These change nothing and allocate nothing.
  Effect TryOrder(const ListedItem& order) const;
  Effect TryTrade(const ListedItem& trade) const;
  // Gives the cash less margin of a code that holds only this trade.
  Ticks Alone(const ListedItem& trade) const;
  // Whether a futures order, together with the open orders on its side, only reduces a position. It
  // is false if the section has options on that future, since the position may be their hedge.
  bool OnlyCloses(const ListedItem& order) const;

  // The share of a posted position or order in the code's figures. Its margin is its result in the
  // scenario that sets its broker's margin, provided that its section loses there. Shares add up.
  Figures ShareOf(Subaccount subaccount, const Contract& position) const;
  Figures ShareOf(const ListedItem& order) const;
  // For each future, the results of all sections in its group, with open orders and before the cut.
  std::map<uint32_t, std::vector<Ticks>> ResultsByGroup(const ScenarioGrid& grid) const;

  // Whether any section has a position or an order in a group whose flag is set.
  bool HoldsAnyOf(const std::vector<bool>& groups) const;

  // About how much memory the sums would take on a grid of that many scenarios.
  size_t BytesOnGrid(size_t scenarios) const;

  bool operator==(const SectionSums& other) const;

 private:
  using Key = uint64_t;  // An account's node, and the index of a contract, group or spread.
  // A change to a group's result in each scenario. Only the first `length_` elements are set.
  using Change = std::array<Ticks, kMostGridScenarios>;

  // What comes with such a change, and is the same in every scenario.
  struct Added {
    Ticks cash = 0;
    Ticks short_minimum = 0;
  };

  // A section's results in one group before the cut, a row for each view. With price advantage two
  // more rows hold what the gains of buy and of sell orders add, since each counts only while the
  // position is not on the other side.
  struct Group {
    std::vector<Ticks> rows;
    ByView<Ticks> short_minimum;
    Decimal future_quantity;
    Decimal open_buys;
    Decimal open_sells;
    int option_holdings = 0;  // This counts positions and orders in options.
    int holdings = 0;         // This counts all of them. The group is dropped when it is zero.
    bool operator==(const Group&) const = default;
  };

  struct LonePosition {
    Subaccount subaccount;
    uint32_t contract = 0;
    double quantity = 0;
    Ticks advantage = 0;
    Ticks short_minimum = 0;
    bool operator==(const LonePosition&) const = default;
  };

  // A lone position's results, and the same after the cut.
  struct LoneRows {
    Change results;
    Change cut;
  };

  // The sum of some groups' results after the cut, a row for each view.
  struct Spread {
    std::vector<Ticks> rows;
    ByView<Ticks> worst;
    int groups = 0;
    // Only a broker's spread uses the rest. It counts its open positions and XORs their keys, which
    // leaves the key itself when there is one.
    int positions = 0;
    Key position_keys = 0;
    LonePosition lone;  // This is set while the spread has no rows.
    bool operator==(const Spread&) const = default;
  };

  struct alignas(64) AccountFigures {
    ByView<Figures> as_section;
    ByView<Figures> as_broker;
  };

  // The sums that a change adds to. The first two are null while nothing is held in them.
  struct Sums {
    const Group* group;
    const Spread* broker;
    // These are the rows with open orders of the group, and of the section's and the broker's
    // spreads.
    const Ticks* group_row;
    const Ticks* section_row;
    const Ticks* broker_row;
  };

  // The rows may lie in `scratch`.
  Sums Find(Subaccount subaccount, const Contract& contract, LoneRows& scratch) const;
  // `any` is any contract of the grid, and leads to the lone position's own.
  void WorkOut(const LonePosition& lone, const Contract& any, LoneRows& out) const;
  void DropRowsIfLone(Node broker_node, const Contract& changed);
  void RestoreLoneRows(Subaccount subaccount, const Contract& contract);
  Ticks MarginShare(const Sums& sums, const Change& results, Ticks short_minimum) const;
  NetPosition PositionOf(Subaccount subaccount, const Contract& contract) const;
  Effect EffectOf(const Sums& sums, const Contract& contract, const Change& change,
                  Added added) const;
  void ChangeOfOrder(const ListedItem& order, bool with_gain, Change& out) const;
  void ChangeOfPosition(const Contract& contract, Decimal before, Decimal after, Ticks advantage,
                        Change& out) const;
  void AddOrderGainsThatSwitch(const Group* group, const Contract& contract, Decimal after,
                               Change& out) const;

  Group& FindOrAddGroup(Subaccount subaccount, const Contract& contract);
  void DropGroupIfEmpty(Subaccount subaccount, const Contract& contract);
  void MovePosition(Subaccount subaccount, const Contract& contract, const NetPosition& after);
  void Apply(Subaccount subaccount, const Contract& contract, View view, const Change& change,
             Added added);

  size_t length_;
  ByView<Figures> code_;
  Ticks gross_ = 0;
  std::vector<AccountFigures> accounts_;
  absl::flat_hash_map<Key, Group> groups_;
  absl::flat_hash_map<Key, Spread> section_spreads_;
  absl::flat_hash_map<Key, Spread> broker_spreads_;
  absl::flat_hash_map<Key, NetPosition> positions_;
  // These count rows for the estimate of memory: those that the groups need, and those of groups
  // and spreads that have been dropped.
  size_t group_rows_ = 0;
  size_t dropped_rows_ = 0;
};

}  // namespace plimsoll
