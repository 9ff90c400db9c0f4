#pragma once

#include <string_view>

#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/ledger/commands/market_changes.h"

namespace plimsoll {

// Reads FACTOR=VALUE, as in fx.USD=74.5, into `values`. A name may come only once.
absl::Status AddSetting(std::string_view setting, NamedValues& values);

}  // namespace plimsoll
