#pragma once

#include <absl/functional/function_ref.h>

#include <chrono>
#include <stdexcept>
#include <string>
#include <thread>

namespace plimsoll {

// Polls `condition`, with `pause` between tries. The limit of a minute only keeps a fault from
// hanging the test.
inline bool ComesTrue(absl::FunctionRef<bool()> condition,
                      std::chrono::milliseconds pause = std::chrono::milliseconds(2)) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    std::this_thread::sleep_for(pause);
  }
  return true;
}

// Throws unless `has_happened` comes true. `event` completes the sentence "it never happened that
// ...".
inline void WaitUntil(const std::string& event, absl::FunctionRef<bool()> has_happened) {
  if (!ComesTrue(has_happened, std::chrono::milliseconds(10)))
    throw std::runtime_error("it never happened that " + event);
}

}  // namespace plimsoll
