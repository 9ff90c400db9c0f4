#pragma once

#include <string_view>

#include "plimsoll/engine/markets/common/deal.h"

namespace plimsoll {

// Sets one field, by its name in the tables, from a plain spelling: a point in a number, an ISO
// date, a tenor such as 3M, or par. Empty text sets nothing. Errors start with the name.
absl::Status SetDealField(Deal& deal, std::string_view name, std::string_view text);

// From "product=fx_forward,side=buy,...".
absl::StatusOr<Deal> ParseDeal(std::string_view fields);

absl::StatusOr<Decimal> ParseNumber(std::string_view text);

}  // namespace plimsoll
