#pragma once

#include <cstddef>

// These functions estimate the memory of hash tables. They count entries and not capacity, so a
// copied or rebuilt book gets the same figure as its original.
namespace plimsoll {

// Estimates tables that hold their entries in place, such as absl::flat_hash_map. Such a table
// doubles when it is nearly full, so it has up to about two slots for each entry.
template <typename... Tables>
size_t FlatTableBytes(const Tables&... tables) {
  return ((2 * tables.size() * sizeof(typename Tables::value_type)) + ...);
}

// Estimates tables that allocate each entry apart, such as absl::node_hash_map. Each entry is
// charged four pointers on top of its own size.
template <typename... Tables>
size_t NodeTableBytes(const Tables&... tables) {
  return ((tables.size() * (sizeof(typename Tables::value_type) + (4 * sizeof(void*)))) + ...);
}

}  // namespace plimsoll
