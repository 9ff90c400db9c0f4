#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A parsed JSON value. A number is kept as its text, with kind kText, so that no digit is lost.
struct JsonValue {
  enum class Kind : uint8_t { kNull, kFlag, kText, kList, kObject };

  Kind kind = Kind::kNull;
  std::string key;  // This is the value's key in the object that holds it.
  std::string text;
  std::vector<JsonValue> members;
};

// Refuses deep nesting, more than 50,000 values, and a key that comes twice in one object.
absl::StatusOr<JsonValue> ParseJson(std::string_view text);

}  // namespace plimsoll
