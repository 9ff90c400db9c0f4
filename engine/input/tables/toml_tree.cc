#include "plimsoll/engine/input/tables/toml_tree.h"

#include <toml++/toml.h>

#include <algorithm>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr size_t kDeepestKey = 64;

// Refuses a dotted key that is deep enough to overflow the stack. toml++ bounds the nesting of
// values but not of dotted keys, and recurses on both.
absl::Status CheckKeyDepth(std::string_view text) {
  size_t line = 1;
  size_t dots = 0;
  char quote = 0;  // This is the open quotation mark, or '#' in a comment.
  for (const char c : text) {
    if (c == '\n') {
      ++line;
      dots = 0;
      quote = 0;
    } else if (quote == 0 && (c == '"' || c == '\'' || c == '#')) {
      quote = c;
    } else if (c == quote && c != '#') {
      quote = 0;
    } else if (quote == 0 && (c == ',' || c == '=')) {
      dots = 0;
    } else if (c == '.' && ++dots > (quote == 0 ? kDeepestKey : 16 * kDeepestKey)) {
      return BadInput("line {}: a key is nested more than {} deep", line, kDeepestKey);
    }
  }
  return absl::OkStatus();
}

TomlNode Convert(const toml::node& node) {
  TomlNode out{.line = node.source().begin.line};
  if (const toml::table* table = node.as_table()) {
    out.shape = TomlNode::Shape::kTable;
    for (const auto& [key, value] : *table) {
      out.children.push_back(Convert(value));
      out.children.back().key = key.str();
    }
    std::ranges::stable_sort(out.children, {}, &TomlNode::line);
    for (size_t i = 0; i < out.children.size(); ++i) out.places.emplace(out.children[i].key, i);
  } else if (const toml::array* array = node.as_array()) {
    out.shape = TomlNode::Shape::kArray;
    for (const toml::node& value : *array) out.children.push_back(Convert(value));
  } else if (const auto* flag = node.as_boolean()) {
    out.scalar = flag->get();
  } else if (const auto* integer = node.as_integer()) {
    out.scalar = integer->get();
  } else if (const auto* real = node.as_floating_point()) {
    out.scalar = real->get();
  } else if (const auto* text = node.as_string()) {
    out.scalar = text->get();
  } else if (const auto* day = node.as_date()) {
    const auto date = Date::FromCivil(day->get().year, day->get().month, day->get().day);
    if (date) out.scalar = *date;
  }
  return out;
}

}  // namespace

absl::StatusOr<TomlNode> ParseToml(std::string_view text) {
  PLIMSOLL_TRY(CheckKeyDepth(text));
  try {
    return Convert(toml::parse(text));
  } catch (const toml::parse_error& error) {
    return BadInput("line {}: {}", error.source().begin.line, Escape(error.description()));
  }
}

}  // namespace plimsoll
