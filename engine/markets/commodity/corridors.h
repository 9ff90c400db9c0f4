#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "plimsoll/engine/core/decimal.h"

// A commodity's ranges and corridors as they stand. Rates are in percent a year, and money is for
// one unit of the commodity.
namespace plimsoll {

struct Band {
  bool Holds(Decimal value) const { return low <= value && value <= high; }

  Decimal low;
  Decimal high;
  bool operator==(const Band&) const = default;
};

using BandsByLevel = std::array<Band, 3>;

struct Corridors {
  struct Term {
    int days = 0;
    Decimal swap;
    Decimal swap_money;
    BandsByLevel interest;
    BandsByLevel interest_money;
    Band corridor;  // An order's forward price must lie in it.
    bool operator==(const Term&) const = default;
  };
  struct Swap {
    int near_days = 0;
    int far_days = 0;
    Band corridor;
    Band corridor_money;  // An order's far price less its near price must lie in it.
    bool operator==(const Swap&) const = default;
  };

  std::string commodity;
  Decimal price;
  BandsByLevel market;
  std::vector<Term> terms;  // The shortest comes first.
  std::vector<Swap> swaps;  // There is one for each pair of terms.
  uint64_t market_version = 0;

  bool operator==(const Corridors&) const = default;
};

}  // namespace plimsoll
