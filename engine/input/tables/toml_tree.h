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

// A parsed TOML value. It keeps toml++'s slow headers out of every other file.
struct TomlNode {
  enum class Shape : uint8_t { kScalar, kArray, kTable };

  std::string key;  // in its table
  size_t line = 0;
  Shape shape = Shape::kScalar;
  std::variant<std::monostate, bool, int64_t, double, std::string, Date> scalar;
  std::vector<TomlNode> children;                     // in the order of the file
  std::map<std::string, size_t, std::less<>> places;  // of a table's children, by key
  // The keys that a reader has asked this table for. Any other key in it is unknown.
  std::set<std::string> asked;
};

// Errors start with the line.
absl::StatusOr<TomlNode> ParseToml(std::string_view text);

}  // namespace plimsoll
