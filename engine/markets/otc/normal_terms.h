#pragma once

#include "plimsoll/engine/markets/common/resolved_terms.h"

namespace plimsoll {

// Rewrites a trade's terms so that its two sides compare equal. One side may name a convention,
// spell a name differently or give a field its default value, where the other does not.
void NormaliseTerms(const MarketData& market, const ResolvedTerms& resolved, Deal& terms);

}  // namespace plimsoll
