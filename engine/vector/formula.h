#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "plimsoll/engine/vector/blend.h"
#include "plimsoll/engine/vector/option_kernels.h"

namespace plimsoll {

// A column is one input of pricing, such as a pillar's rate, with a value for each scenario. This
// is its place in a table of such vectors.
using Column = uint32_t;

// A value between two pillars: weights[0] x the first column + weights[1] x the second.
struct Interpolated {
  std::array<Column, 2> columns{};
  std::array<double, 2> weights{};

  bool operator==(const Interpolated&) const = default;
};

// A Formula says how to value a deal's legs in any one scenario, with every date already turned
// into weights on columns. So a deal can be valued in a few chosen scenarios, and can be kept and
// valued later. It gives the same bits as curve_kernels.h and option_kernels.h do for a whole
// vector.
struct Formula {
  static constexpr size_t kMostDiscounts = 1'024;
  static constexpr size_t kMostFlows = 4'096;

  // Its three indices are into `log_discounts`. With P for the discount factor, it is worth
  // amount x P(paid), times P(from) / P(to) or the logarithm of that if it is projected.
  struct Flow {
    enum class Kind : uint8_t { kFixed, kGrowth, kLogOfGrowth };

    double amount = 0;
    uint16_t paid = 0;
    uint16_t from = 0;
    uint16_t to = 0;
    Kind kind = Kind::kFixed;

    bool operator==(const Flow&) const = default;
  };

  // Its change is (constant + its flows + its option) x exchange rate - today.
  struct Leg {
    Column exchange_rate = 0;
    uint16_t flows_end = 0;  // Its flows start where those of the leg before it end.
    bool has_option = false;
    double constant = 0;
    double today = 0;

    bool operator==(const Leg&) const = default;
  };

  struct Option {
    OptionTerms terms;
    double log_strike = 0;
    Column log_rate = 0;
    // These index `log_discounts` for the expiry, in the base currency and in the option's own.
    uint16_t base_discount = 0;
    uint16_t own_discount = 0;
    Interpolated variance;

    bool operator==(const Option&) const = default;
  };

  std::vector<Column> columns;  // This lists each column that the formula reads, once.
  std::vector<Interpolated> log_discounts;
  std::vector<Flow> flows;
  std::array<Leg, Blend::kMostTerms> legs{};
  size_t leg_count = 0;
  Option option;  // Only a leg with `has_option` uses it.

  bool operator==(const Formula&) const = default;
};

}  // namespace plimsoll
