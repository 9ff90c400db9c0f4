#pragma once

#include <cstddef>

// Estimates of the memory in hash tables. They go by the number of entries and not by capacity, so
// a copy or a rebuilt book counts the same as its original.
namespace plimsoll {

// A table that holds its entries in place doubles when it is nearly full, so it has up to about two
// places for each.
template <typename... Tables>
size_t FlatTableBytes(const Tables&... tables) {
  return ((2 * tables.size() * sizeof(typename Tables::value_type)) + ...);
}

// A table that allocates each entry apart also pays for pointers to it.
template <typename... Tables>
size_t NodeTableBytes(const Tables&... tables) {
  return ((tables.size() * (sizeof(typename Tables::value_type) + (4 * sizeof(void*)))) + ...);
}

}  // namespace plimsoll
