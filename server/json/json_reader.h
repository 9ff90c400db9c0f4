#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A value of a request. A number is kept as its text, so that no digit is lost.
struct JsonValue {
  enum class Kind : uint8_t { kNull, kFlag, kText, kList, kObject };

  Kind kind = Kind::kNull;
  std::string key;  // in the object that holds it
  std::string text;
  std::vector<JsonValue> members;
};

// Refuses deep nesting, and a key that comes twice.
absl::StatusOr<JsonValue> ParseJson(std::string_view text);

}  // namespace plimsoll
