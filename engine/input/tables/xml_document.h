#pragma once

#include <pugixml.hpp>

#include <algorithm>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Parses untrusted XML. pugixml does not expand a document's own entities and does not recurse, so
// only the number of tags and attributes needs a bound.
inline absl::Status ParseXml(std::string_view bytes, pugi::xml_document& document,
                             pugi::xml_encoding encoding = pugi::encoding_auto) {
  constexpr std::ptrdiff_t kMostMarks = 16'000'000;
  if (std::ranges::count(bytes, '<') + std::ranges::count(bytes, '=') > kMostMarks) {
    return BadInput("has more than {} XML tags and attributes", kMostMarks);
  }
  const pugi::xml_parse_result parsed = document.load_buffer(
      bytes.data(), bytes.size(), pugi::parse_default | pugi::parse_ws_pcdata_single, encoding);
  if (parsed) return absl::OkStatus();
  return BadInput("is not well-formed XML at byte {}: {}", parsed.offset, parsed.description());
}

// Returns an element's or attribute's name without its namespace prefix, which some programs put on
// every name. Children and Child match by this name.
template <typename Item>
std::string_view LocalName(const Item& item) {
  const std::string_view name = item.name();
  return name.substr(name.find(':') + 1);
}

inline std::vector<pugi::xml_node> Children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent) {
    if (LocalName(child) == name) found.push_back(child);
  }
  return found;
}

inline pugi::xml_node Child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return LocalName(child) == name; });
}

}  // namespace plimsoll
