#pragma once

#include <array>
#include <vector>

#include "plimsoll/bench/reference_load.h"

namespace plimsoll {

enum class DeskKind : uint8_t {
  kStandard,
  kForward,
  kTermSwap,
  kOvernightSwap,
  kFxSwap,
  kCrossCurrency,
  kOption
};

constexpr Names<DeskKind, 7> NamesOf(DeskKind /*tag*/) {
  return {{{DeskKind::kStandard, "standard"},
           {DeskKind::kForward, "forward"},
           {DeskKind::kTermSwap, "term_swap"},
           {DeskKind::kOvernightSwap, "overnight_swap"},
           {DeskKind::kFxSwap, "fx_swap"},
           {DeskKind::kCrossCurrency, "cross_currency"},
           {DeskKind::kOption, "option"}}};
}

inline constexpr size_t kDeskKinds = NamesOf(DeskKind{}).size();

// What members really send: 2,000 codes with 50 trades each, of seven kinds in equal parts, on the
// desk market. Each code has 20 open orders of those kinds, and a market maker has 2,000.
struct DeskLoad : ReferenceLoad {
  struct OpenOrder {
    OrderId id;
    DeskKind kind;
    Decimal notional;
  };

  struct Code {
    AccountId id;
    double risk = 0;  // This is the margin of its trades.
    bool makes_markets = false;
    std::vector<OpenOrder> open;
  };

  static absl::StatusOr<DeskLoad> Build(const HistorySource& source, size_t codes = 2'000);

  // Draws an order near the market, with dates of its own and a new id. Its risk is a log-uniform
  // share of its code's.
  absl::StatusOr<Order> DrawOrder(DeskKind kind, const Code& code, Dice& random);

  std::vector<Code> codes;
  std::vector<Deal> standard_deals;
  size_t orders_drawn = 0;
};

}  // namespace plimsoll
