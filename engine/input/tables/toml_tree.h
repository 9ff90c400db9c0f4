#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A TomlNode is a parsed TOML value. Copying toml++'s tree into this one keeps its headers, which
// are slow to compile, out of every other file.
struct TomlNode {
  enum class Shape : uint8_t { kScalar, kArray, kTable };

  std::string key;  // This is the node's key in its parent table.
  size_t line = 0;
  Shape shape = Shape::kScalar;
  std::variant<std::monostate, bool, int64_t, double, std::string, Date> scalar;
  std::vector<TomlNode> children;                     // They are in the order of the file's lines.
  std::map<std::string, size_t, std::less<>> places;  // It maps a key to its index in `children`.
  // Readers have asked this table for these keys. Any other key in it is reported as unknown.
  std::set<std::string> asked;
};

// Parses UTF-8 text. An error starts with the line, as in "line 3: ...".
absl::StatusOr<TomlNode> ParseToml(std::string_view text);

}  // namespace plimsoll
