#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/core/text.h"

namespace plimsoll {

// Returns an error such as "the market has no curve 'RUV'; did you mean 'RUB'?", where `noun` is
// "curve". Each entry must have a `name`.
template <typename Entry>
absl::Status NoSuchName(const std::vector<Entry>& entries, std::string_view name,
                        std::string_view noun) {
  std::vector<std::string> known;
  known.reserve(entries.size());
  for (const Entry& entry : entries) known.push_back(entry.name);
  return BadInput("the market has no {} {}; {}", noun, Quote(name), Suggest(name, known));
}

// Returns the index of the entry called `name`. If none has exactly that name, it takes the only
// one that differs just in letter case, or else the only one that EqualsLoosely accepts. Otherwise
// it fails with NoSuchName.
template <typename Entry>
absl::StatusOr<uint16_t> FindByName(const std::vector<Entry>& entries, std::string_view name,
                                    std::string_view noun) {
  for (size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].name == name) return static_cast<uint16_t>(i);
  }
  for (const auto equal : {EqualsInAnyCase, EqualsLoosely}) {
    const auto alike = [&](const Entry& entry) { return equal(entry.name, name); };
    if (std::ranges::count_if(entries, alike) == 1)
      return static_cast<uint16_t>(std::ranges::find_if(entries, alike) - entries.begin());
  }
  return NoSuchName(entries, name, noun);
}

}  // namespace plimsoll
