#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/market_data/commodity_data.h"

// The public commands and answers about shifts. A shift moves one edge of a commodity's corridor
// and risk ranges outward until the next clearing, so that trading can go on after a large move.
namespace plimsoll {

// The bound that a shift moves. For a swap shift, `days` is a key term other than the first.
struct ShiftTarget {
  std::string commodity;
  ShiftKind kind = ShiftKind::kPrice;
  Bound side = Bound::kUpper;
  int days = 0;

  auto operator<=>(const ShiftTarget&) const = default;
};

// Applies a shift, whether or not it was proposed.
struct BoundShift {
  RequestId id;
  ShiftTarget target;
  // A share of the corridor's width at the opening. It defaults to the commodity's `shift`.
  std::optional<Decimal> size;

  bool operator==(const BoundShift&) const = default;
};

// The best prices in the order book of one term. A swap runs from the first key term to `days`, and
// is quoted as its far price less its near price.
struct BestQuotes {
  std::string commodity;
  ShiftKind kind = ShiftKind::kPrice;
  int days = 0;
  std::optional<Decimal> bid;
  std::optional<Decimal> offer;
};

enum class ShiftStage : uint8_t { kProposed, kApplied, kDismissed };

constexpr Names<ShiftStage, 3> NamesOf(ShiftStage /*tag*/) {
  return {{{ShiftStage::kProposed, "proposed"},
           {ShiftStage::kApplied, "applied"},
           {ShiftStage::kDismissed, "dismissed"}}};
}

struct ShiftEvent {
  uint64_t sequence = 0;  // Events are numbered from 1, with no gaps.
  ShiftStage stage = ShiftStage::kProposed;
  ShiftTarget target;
  Decimal size;
  uint64_t market_version = 0;  // For an applied shift, this is the first market that has it.

  bool operator==(const ShiftEvent&) const = default;
};

struct ShiftResult {
  ShiftEvent event;
  bool repeated = false;
};

struct ShiftStatus {
  std::vector<ShiftEvent> proposals;   // The shifts that wait for the operator's decision.
  std::vector<std::string> automatic;  // The commodities whose shifts are applied at once.
  uint64_t last_sequence = 0;
};

}  // namespace plimsoll
