#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/shift_text.h"

namespace plimsoll {

// Returns the factors that `name` covers. If there is none, it records a fault at `key` of
// `section`.
inline std::vector<FactorId> FactorsNamed(const MarketData& market, const std::string& name,
                                          const Section& section, std::string_view key) {
  absl::StatusOr<std::vector<FactorId>> found = FactorsUnder(market, name);
  return section.Check(key, found.status()) ? *std::move(found) : std::vector<FactorId>();
}

}  // namespace plimsoll
