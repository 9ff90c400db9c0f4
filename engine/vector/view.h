#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace plimsoll {

// A limit counts open orders, and a margin call does not, so sums are kept both ways.
enum class View : uint8_t { kWithOrders, kWithoutOrders };

inline constexpr std::array kViews = {View::kWithOrders, View::kWithoutOrders};

template <typename T>
struct ByView {
  T& operator[](View view) { return values[static_cast<size_t>(view)]; }
  const T& operator[](View view) const { return values[static_cast<size_t>(view)]; }
  bool operator==(const ByView&) const = default;

  std::array<T, kViews.size()> values{};
};

}  // namespace plimsoll
