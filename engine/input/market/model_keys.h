#pragma once

#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// Each factor's model. A key comes from the longest name under [fhs.factor] that covers the factor
// and sets it, or else from [fhs].
std::vector<FactorSettings> ReadModelKeys(const Section& fhs, const MarketData& market);

}  // namespace plimsoll
