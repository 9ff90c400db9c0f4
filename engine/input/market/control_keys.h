#pragma once

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/settings.h"

namespace plimsoll {

// These read the tables [controls] and [calls] of a market file's `root`, which may lack them.
Controls ReadControls(const Section& root, const MarketData& market);
CallSettings ReadCallSettings(const Section& root);

}  // namespace plimsoll
