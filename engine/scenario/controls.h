#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/market_data/product.h"

// The house's rules in a market file, from the tables [controls] and [calls]. None of them changes
// a limit, and each refusal is off until it is set.
namespace plimsoll {

// These refuse an order that looks mistyped. A product that a map lacks is not checked.
struct OrderControls {
  bool empty() const {
    return value_bands.empty() && rate_bands.empty() && largest_orders.empty() && !check_ticks;
  }

  // An order's value today, gain or loss, may be at most this fraction of its notional.
  std::map<Product, double> value_bands;
  std::map<Product, Decimal> rate_bands;      // Its rate may be this many percent away from par.
  std::map<Product, Decimal> largest_orders;  // These sizes are in the base currency.
  bool check_ticks = false;
};

// With kExplicit, a table of collateral, trades or orders cannot open an account by naming it.
enum class OpenAccounts : uint8_t { kImplicit, kExplicit };

constexpr Names<OpenAccounts, 2> NamesOf(OpenAccounts /*tag*/) {
  return {{{OpenAccounts::kImplicit, "implicit"}, {OpenAccounts::kExplicit, "explicit"}}};
}

// The first two guard against a mistyped price or date. An update or a clearing that breaks one is
// refused, unless it is forced.
struct Controls {
  // This has the largest move of each price, under the name by which it is set, such as "fx.USD".
  // The move is a fraction. It is absolute for an interest rate, and relative for anything else.
  // The entry kEveryFuture is for a future that is listed later.
  std::map<std::string, double> largest_moves;
  std::optional<int> longest_step_days;  // The date may move by at most this many days.
  OrderControls orders;
  OpenAccounts open_accounts = OpenAccounts::kImplicit;

  static constexpr const char* kEveryFuture = "listed";
};

// How an account is restricted when one of its calls passes its deadline.
enum class WhenOverdue : uint8_t { kNothing, kTradeOutOnly, kSuspended };

constexpr Names<WhenOverdue, 3> NamesOf(WhenOverdue /*tag*/) {
  return {{{WhenOverdue::kNothing, "nothing"},
           {WhenOverdue::kTradeOutOnly, "trade_out_only"},
           {WhenOverdue::kSuspended, "suspended"}}};
}

struct CallSettings {
  static constexpr int64_t kUsualDeadlineSeconds = 3'600;

  std::optional<int64_t> margin_deadline_seconds;
  std::optional<int64_t> cash_deadline_seconds;
  WhenOverdue when_overdue = WhenOverdue::kNothing;
};

}  // namespace plimsoll
