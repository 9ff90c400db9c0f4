#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace plimsoll {

// A thread that calls `work` after each pause, until it is destroyed. Long work should watch the
// token.
inline std::jthread Periodically(std::chrono::milliseconds pause,
                                 std::function<void(const std::stop_token&)> work) {
  return std::jthread([pause, work = std::move(work)](const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any never;
    std::unique_lock lock(mutex);
    while (!never.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); })) work(stop);
  });
}

}  // namespace plimsoll
