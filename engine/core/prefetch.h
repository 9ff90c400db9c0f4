#pragma once

#include <cstddef>

namespace plimsoll {

inline constexpr size_t kLineBytes = 64;  // This is the size of a cache line.

// Starts to fetch memory into the caches. It reads nothing, so an invalid address is harmless.
[[gnu::always_inline]] inline void PrefetchBytes(const void* first, size_t bytes) {
  for (size_t at = 0; at < bytes; at += kLineBytes) {
    __builtin_prefetch(static_cast<const char*>(first) + at);
  }
}

}  // namespace plimsoll
