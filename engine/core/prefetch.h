#pragma once

#include <cstddef>

namespace plimsoll {

inline constexpr size_t kLineBytes = 64;

// Starts to fetch memory into the caches. It reads nothing, so any address will do.
[[gnu::always_inline]] inline void PrefetchBytes(const void* first, size_t bytes) {
  for (size_t at = 0; at < bytes; at += kLineBytes) {
    __builtin_prefetch(static_cast<const char*>(first) + at);
  }
}

}  // namespace plimsoll
