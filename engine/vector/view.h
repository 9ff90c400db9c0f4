#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace plimsoll {

// A View says whether a figure counts open orders. The limit for trading counts them, and a margin
// call does not, so a code's sums are kept both ways.
enum class View : uint8_t { kWithOrders, kWithoutOrders };

inline constexpr std::array kViews = {View::kWithOrders, View::kWithoutOrders};

// ByView holds one T for each view.
template <typename T>
struct ByView {
  T& operator[](View view) { return values[static_cast<size_t>(view)]; }
  const T& operator[](View view) const { return values[static_cast<size_t>(view)]; }
  bool operator==(const ByView&) const = default;

  std::array<T, kViews.size()> values{};
};

}  // namespace plimsoll
