#pragma once

#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Returns each factor's volatility model and bounds, indexed by FactorId. Each key comes from the
// longest name under [fhs.factor] that covers the factor and sets that key, or else from [fhs].
std::vector<FactorSettings> ReadModelKeys(const Section& fhs, const MarketData& market);

}  // namespace plimsoll
