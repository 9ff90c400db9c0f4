#pragma once

#include <absl/container/flat_hash_map.h>

#include <utility>
#include <vector>

#include "plimsoll/engine/markets/commodity/commodity_item.h"
#include "plimsoll/engine/vector/risk_kernels.h"
#include "plimsoll/engine/vector/view.h"

namespace plimsoll {

// One code's net quantities of each commodity, in all and by delivery date, and what they cost.
// The sums are exact. Not thread-safe.
class CommodityExposure {
 public:
  struct Figures {
    Ticks Net() const { return value - margin; }

    Ticks margin = 0;
    Ticks value = 0;
    bool operator==(const Figures&) const = default;
  };

  Figures Of(View view) const { return figures_[view]; }

  // Whether the sums stay exact if their gross grows by this much. Ask before posting.
  bool HasRoomFor(Ticks gross) const { return gross <= kLargestGross - gross_; }

  // An order is posted with its losses only.
  void Post(const CommodityItem& item, Posting posting, Direction direction);
  // What it would add to value less margin. Changes nothing and allocates nothing.
  Ticks Try(const CommodityItem& item, Posting posting) const;

  using Key = std::pair<uint16_t, int>;  // a commodity, and the days to delivery or kAllDates

  // The margin on one net quantity, with open orders, and an item's part in that quantity.
  struct Charge {
    Key key;
    Ticks margin = 0;
    Decimal whole;
    Decimal part;
  };
  std::vector<Charge> ChargesOn(const CommodityItem& posted, Posting posting) const;

  size_t Bytes() const;  // about how much memory the sums take

  bool operator==(const CommodityExposure&) const = default;

 private:
  struct Net {
    Net Plus(Decimal quantity, Posting posting, Direction direction) const;
    Ticks Margin(const CommodityRanges& ranges, const Reach& reach, View view) const;

    Decimal held;
    Decimal raising;  // by open orders
    Decimal lowering;
    bool operator==(const Net&) const = default;
  };

  ByView<Figures> figures_;
  Ticks gross_ = 0;
  absl::flat_hash_map<Key, Net> nets_;
};

}  // namespace plimsoll
