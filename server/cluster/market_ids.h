#pragma once

#include "plimsoll/engine/ledger/market_log.h"

namespace plimsoll {

// Returns the id of the change that made that version of the market, or an empty string if the id
// has been forgotten.
inline std::string IdThatLedTo(uint64_t version, const MarketLog& log) {
  for (const auto& [id, entry] : log.entries) {
    if (std::visit([](const auto& kind) { return kind.result.market_version; }, entry) == version)
      return id.text();
  }
  return "";
}

}  // namespace plimsoll
