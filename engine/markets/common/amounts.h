#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

// Something that a code can hold as collateral, or can owe.
struct Asset {
  std::string name;
  uint16_t place = 0;         // Its place among the assets of its own market.
  bool is_collateral = true;  // If false, deposits of it are refused.
  bool is_delivered = true;   // Deliveries are made or paid for in it.
  // A failed delivery costs penalty_rate percent a year of penalty_price for each unit.
  double penalty_price = 1;
  double penalty_rate = 0;
  std::optional<Date> maturity;  // Only a bond has one.
};

// Amounts by the name of their asset.
using Amounts = std::map<std::string, Decimal>;

inline Decimal AmountOf(const Amounts& amounts, const std::string& asset) {
  const auto found = amounts.find(asset);
  return found != amounts.end() ? found->second : Decimal();
}

// An asset whose amount comes to zero is dropped.
inline void AddAmount(const std::string& asset, Decimal amount, Amounts& amounts) {
  Decimal& sum = amounts[asset];
  sum = sum + amount;
  if (sum == Decimal()) amounts.erase(asset);
}

// The error for an amount that would take a code's sums past kLargestGross.
inline absl::Status TooLarge() {
  return absl::OutOfRangeError(
      "is too large: a code's values and risks may add up to 10^14 of the base currency");
}

// Rounds an amount that is to be paid to a ten-thousandth of its currency.
inline absl::StatusOr<Decimal> ToCash(double amount) {
  // The comparison is negated so that a NaN fails too.
  if (!(std::abs(amount) * kTicksPerUnit <= static_cast<double>(kLargestGross))) return TooLarge();
  return ToMoney(RoundTicks(amount * kTicksPerUnit)).amount();
}

}  // namespace plimsoll
