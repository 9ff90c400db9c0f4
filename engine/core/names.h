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

// Names lists how each value of an enum is spelled in files and reports. To give an enum names,
// define an overload `NamesOf(Enum)` beside it that returns this table. NameOf and ParseName then
// work for it.
template <typename Enum, size_t kCount>
using Names = std::array<std::pair<Enum, std::string_view>, kCount>;

// Returns the value's name, or empty text if the table lacks the value.
template <typename Enum>
constexpr std::string_view NameOf(Enum value) {
  for (const auto& [known, name] : NamesOf(value)) {
    if (known == value) return name;
  }
  return {};
}

// Returns the value that `text` names. It ignores letter case and the marks between words, so "FX
// Forward" is fx_forward. The error suggests a name.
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
