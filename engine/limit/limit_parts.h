#pragma once

#include <optional>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// limit = min(historical, fhs, hypothetical) - event - concentration
//         - listed_margin + listed_cash - commodity_margin + commodity_value
// A set that is not configured is empty; with none, the minimum is `value`.
struct LimitParts {
  Money limit;
  Money value;  // today's, with what open orders could lose at once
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

}  // namespace plimsoll
