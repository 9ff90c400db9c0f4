#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/market_data/find_by_name.h"

namespace plimsoll {

// Returns the place of the entry that the table names under `key`. It returns nothing if the key is
// absent, or after a fault if there is no such `noun`.
template <typename Entry>
std::optional<uint16_t> ReadReference(const Section& table, std::string_view key,
                                      const std::vector<Entry>& entries, std::string_view noun) {
  const auto name = table.Get<std::string>(key);
  if (!name) return std::nullopt;
  const absl::StatusOr<uint16_t> found = FindByName(entries, *name, noun);
  return table.Check(key, found.status()) ? std::optional(*found) : std::nullopt;
}

}  // namespace plimsoll
