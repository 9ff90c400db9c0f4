#pragma once

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/core/text.h"

namespace plimsoll {

// An enum is spelled for files and reports by an overload `NamesOf(Enum)` that returns this table.
template <typename Enum, size_t kCount>
using Names = std::array<std::pair<Enum, std::string_view>, kCount>;

// Empty for a value that the enum does not have.
template <typename Enum>
constexpr std::string_view NameOf(Enum value) {
  for (const auto& [known, name] : NamesOf(value)) {
    if (known == value) return name;
  }
  return {};
}

// Ignores letter case and the marks between words, so "FX Forward" is fx_forward.
template <typename Enum>
absl::StatusOr<Enum> ParseName(std::string_view text) {
  std::vector<std::string> known;
  for (const auto& [value, name] : NamesOf(Enum{})) {
    if (EqualsLoosely(name, text)) return value;
    known.emplace_back(name);
  }
  return BadInput("{} is unknown; {}", Quote(text), Suggest(text, known));
}

}  // namespace plimsoll
