#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/scenario/shift_text.h"

namespace plimsoll {

// Returns the factors that `name` covers. If there is none, it records a fault at `key` of
// `section`, unless the factors are missing only because their file has failed.
inline std::vector<FactorId> FactorsNamed(const MarketData& market, const std::string& name,
                                          const Section& section, std::string_view key) {
  absl::StatusOr<std::vector<FactorId>> found = FactorsUnder(market, name);
  const TomlDocument& document = section.document();
  const auto is_named = [&](const std::string& unread) {
    return Covers(name, unread) || Covers(unread, name);
  };
  if (!found.ok() && !document.faults.empty() &&
      std::ranges::any_of(document.unread_tables, is_named))
    return {};
  return section.Check(key, found.status()) ? *std::move(found) : std::vector<FactorId>();
}

}  // namespace plimsoll
