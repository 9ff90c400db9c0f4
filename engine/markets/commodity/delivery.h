#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/market_data.h"

namespace plimsoll {

using Amounts = std::map<std::string, Decimal>;  // by asset

inline Decimal AmountOf(const Amounts& amounts, const std::string& asset) {
  const auto found = amounts.find(asset);
  return found != amounts.end() ? found->second : Decimal();
}

struct FailedDeliveries {
  Amounts arrears;    // what is still lacking, in units of each asset
  Amounts penalties;  // for each of them, in the base currency
  Date paid_until;
};

// What a code lacks of its deliveries after a clearing, and what that costs until the next business
// day. `closing` holds its balances with the `delivered` amounts in them. `arrears` are those
// of its last clearing, which charged for them up to `paid_until`.
absl::StatusOr<FailedDeliveries> ChargeFailures(const MarketData& market, Date paid_until,
                                                const Amounts& arrears, const Amounts& delivered,
                                                const Amounts& closing);

}  // namespace plimsoll
