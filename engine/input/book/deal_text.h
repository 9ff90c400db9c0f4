#pragma once

#include <string_view>

#include "plimsoll/engine/markets/common/deal.h"

// These functions read a deal from a command line or from JSON. Unlike a table's cells, that text
// has one plain spelling: a point in a number, an ISO date, a tenor such as 3M, or "par".
namespace plimsoll {

// Sets the field that is called `name` in the tables. Empty text leaves it as it is. An error about
// the text starts with the name.
absl::Status SetDealField(Deal& deal, std::string_view name, std::string_view text);

// Reads a deal such as "product=fx_forward,side=buy,notional=1e6". It does not call Validate.
absl::StatusOr<Deal> ParseDeal(std::string_view fields);

// Reads a number such as "1500000.25", with no grouping of digits.
absl::StatusOr<Decimal> ParseNumber(std::string_view text);

// Reads a count of business days, written as "2" or "2BD".
absl::StatusOr<int32_t> ParseBusinessDays(std::string_view text);

}  // namespace plimsoll
