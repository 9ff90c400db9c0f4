#pragma once

#include <optional>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// A settlement code's unified limit and what it is made of:
//
//   limit = min(historical, fhs, hypothetical) - event - concentration
//           - listed_margin + listed_cash - commodity_margin + commodity_value
//
// Each of the three sets gives `value` plus the set's measure, which is usually a loss. A set that
// is not configured is empty. With no set at all, `value` takes the place of the minimum.
struct LimitParts {
  Money limit;
  // Today's value of the cash and the over-the-counter trades, less what open orders would lose at
  // once if they filled.
  Money value;
  std::optional<Money> historical;
  std::optional<Money> fhs;
  std::optional<Money> hypothetical;
  Money event;
  Money concentration;
  Money listed_margin;
  Money listed_cash;
  Money commodity_margin;
  Money commodity_value;

  bool operator==(const LimitParts&) const = default;
};

// What one more order or trade would add to the limits of its code, its broker and its section.
struct LimitEffect {
  Money code;
  Money broker;
  Money section;
};

// One holding's share of each part of a limit. HoldingShare, which users see, explains the parts.
struct LimitShare {
  Money value;
  Money risk;
  Money event;
  Money concentration;
  Money margin;
};

}  // namespace plimsoll
