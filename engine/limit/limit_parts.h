#pragma once

#include <optional>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// limit = min(historical, fhs, hypothetical) - event - concentration
// A set that is not configured is empty; with none, the minimum is `value`.
struct LimitParts {
  Money limit;
  Money value;  // today's, with what open orders could lose at once
  std::optional<Money> historical;
  std::optional<Money> fhs;
  std::optional<Money> hypothetical;
  Money event;
  Money concentration;

  bool operator==(const LimitParts&) const = default;
};

}  // namespace plimsoll
