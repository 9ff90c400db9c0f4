#pragma once

#include <array>
#include <optional>
#include <vector>

#include "plimsoll/engine/vector/formula.h"

namespace plimsoll {

// An OrderEstimate gives a low and a high bound on an order's change in any scenario, in ticks, for
// far less work than its Formula. The exact change always lies between the two;
// docs/pruned-check.md has the proof. It reads columns of floats, which hold each input's move from
// today.
struct OrderEstimate {
  // The first-order effect of one column.
  struct Slope {
    Column column = 0;
    float weight = 0;
  };

  // A bound on the effects of higher order. They lie from -down to +up, times the product of the
  // two columns, which are never negative.
  struct Bend {
    std::array<Column, 2> columns{};
    float down = 0;
    float up = 0;
  };

  // The flows in one currency. Their change in the base currency is
  //   (rate today + its move) x (slopes + bends) + its move x value
  struct Part {
    Column exchange_rate = 0;
    bool rate_moves = false;  // The base currency's does not, so its column need not be read.
    float rate_today = 1;
    float value = 0;
    // Its slopes and bends start where those of the part before it end.
    size_t slopes_end = 0;
    size_t bends_end = 0;
  };

  // An option bends too much for a slope to follow it, so it is valued by Black's formula in
  // floats. Its change is scale x discount x (its value for a strike of one) - today.
  struct Option {
    float side = 1;  // This is -1 for a put.
    float scale = 0;
    float today = 0;
    // These are today's ln(forward / strike) and ln(discount factor), and what moves them.
    float moneyness = 0;
    std::array<Slope, 5> moneyness_slopes{};
    float log_discount = 0;
    std::array<Slope, 2> discount_slopes{};
    std::array<Slope, 2> variance{};  // Its columns hold levels, and not moves.
    // The value's error is at most the first of these times F N(d1) + K N(d2), plus the second
    // times F + K.
    float error_of_terms = 0;
    float error_of_prices = 0;
  };

  std::vector<Column> columns;  // This lists each column that the estimate may read, once.
  std::vector<Part> parts;
  std::vector<Slope> slopes;
  std::vector<Bend> bends;
  std::optional<Option> option;
  float slack = 0;  // Both bounds are widened by this, to cover all other rounding.
};

}  // namespace plimsoll
