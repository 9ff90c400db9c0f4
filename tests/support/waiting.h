#pragma once

#include <absl/functional/function_ref.h>

#include <chrono>
#include <stdexcept>
#include <string>
#include <thread>

namespace plimsoll {

// Polls until `has_happened` gives true, and throws after a minute. `event` completes the sentence
// "it never happened that ...".
inline void WaitUntil(const std::string& event, absl::FunctionRef<bool()> has_happened) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!has_happened()) {
    if (std::chrono::steady_clock::now() > end)
      throw std::runtime_error("it never happened that " + event);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace plimsoll
