#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace plimsoll {

// Starts a thread that pauses and then calls `work`, over and over, until the thread object is
// destroyed. The destructor waits for a call in progress, so long work should check its stop token.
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
