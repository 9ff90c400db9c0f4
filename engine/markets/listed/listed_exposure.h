#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <map>
#include <vector>

#include "plimsoll/engine/markets/listed/listed_items.h"
#include "plimsoll/engine/vector/risk_kernels.h"
#include "plimsoll/engine/vector/view.h"

namespace plimsoll {

// One code's futures and options, summed by section and by broker. The sums are exact, and a change
// touches only those of its own group. Not thread-safe.
class ListedExposure {
 public:
  struct Figures {
    Ticks Net() const { return cash - margin; }

    Ticks margin = 0;
    Ticks cash = 0;
    bool operator==(const Figures&) const = default;
  };

  // What something would add to cash less margin. The code gains what its broker does.
  struct Effect {
    Ticks section = 0;
    Ticks broker = 0;
  };

  explicit ListedExposure(size_t scenarios) : length_(scenarios) {}

  Figures OfCode(View view) const { return code_[view]; }
  Figures OfBroker(uint32_t broker, View view) const;
  Figures OfSection(uint32_t section, View view) const;

  // Whether the sums stay exact if their gross grows by this much. Ask before posting.
  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - gross_; }

  void PostOrder(const ListedItem& order, Direction direction);
  void PostTrade(const ListedItem& trade);
  // False, with nothing changed, if the sums have no room for it.
  bool SetPosition(Subaccount subaccount, const Contract& contract, const NetPosition& position);

  // Starts to fetch what a trial reads first. With many sections, all of it is cold.
  void Prefetch(Subaccount subaccount, const Contract& contract) const;

  // These change nothing and allocate nothing.
  Effect TryOrder(const ListedItem& order) const;
  Effect TryTrade(const ListedItem& trade) const;
  Ticks Alone(const ListedItem& trade) const;  // cash less margin of an empty code that holds it
  // Whether a futures order, with the open ones on its side, only reduces a position that no option
  // leans on.
  bool OnlyCloses(const ListedItem& order) const;

  // A posted position's or order's part in the code's figures with open orders: its result in the
  // scenario that sets its broker's margin, if its section loses there. The parts add up.
  Figures ShareOf(Subaccount subaccount, const Contract& position) const;
  Figures ShareOf(const ListedItem& order) const;
  // By future, all the sections' results in its group before the cut, with open orders.
  std::map<uint32_t, std::vector<Ticks>> ResultsByGroup() const;

  // About how much memory the sums take, or would take on a grid of that many scenarios.
  size_t Bytes() const { return BytesOnGrid(length_); }
  size_t BytesOnGrid(size_t scenarios) const;

  bool operator==(const ListedExposure& other) const;

 private:
  using Key = uint64_t;  // an account, and a contract, group or spread
  // A change to a group's results in each scenario, of which the first `length_` are set.
  using Change = std::array<Ticks, kMostGridScenarios>;

  // What else that change adds.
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
    int option_holdings = 0;  // positions and orders
    int holdings = 0;         // of any kind; with none, the group is dropped
    bool operator==(const Group&) const = default;
  };

  // The sum of some groups' results after the cut, a row for each view.
  struct Spread {
    std::vector<Ticks> rows;
    ByView<Ticks> worst;
    int groups = 0;
    bool operator==(const Spread&) const = default;
  };

  struct alignas(64) AccountFigures {
    ByView<Figures> as_section;
    ByView<Figures> as_broker;
  };

  // What a change is weighed against. Each is null if there is none yet.
  struct Sums {
    const Group* group;
    const Spread* section;  // a lone group needs none
    const Spread* broker;
  };

  Sums Find(Subaccount subaccount, const Contract& contract) const;
  Ticks MarginShare(const Sums& sums, const Change& results, Ticks short_minimum) const;
  NetPosition PositionOf(Subaccount subaccount, const Contract& contract) const;
  Effect Weigh(const Sums& sums, const Contract& contract, const Change& change, Added added) const;
  void ChangeOfOrder(const ListedItem& order, bool with_gain, Change& out) const;
  void ChangeOfPosition(const Contract& contract, Decimal before, Decimal after, Ticks advantage,
                        Change& out) const;
  void SwitchGains(const Group* group, const Contract& contract, Decimal after, Change& out) const;

  Group& Enter(Subaccount subaccount, const Contract& contract);
  void LeaveIfEmpty(Subaccount subaccount, const Contract& contract);
  void Move(Subaccount subaccount, const Contract& contract, const NetPosition& after);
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
  size_t group_rows_ = 0;  // of all the groups together
};

}  // namespace plimsoll
