#pragma once

#include <string>

#include "plimsoll/engine/markets/common/resolved_terms.h"

namespace plimsoll {

// A warning if the deal makes its last payment after the last known year of a calendar that its
// payments or fixings move on. Otherwise it is empty.
std::string WarningOfUnknownHolidays(const MarketData& market, const Deal& deal,
                                     const ResolvedTerms& resolved);

}  // namespace plimsoll
