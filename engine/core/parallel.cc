#include "plimsoll/engine/core/parallel.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

namespace plimsoll {

size_t UsableCores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0)
    return static_cast<size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

void ParallelFor(size_t count, const std::function<void(size_t)>& work) {
  // A loop inside another stays on its thread: the outer one already fills the cores.
  thread_local bool nested = false;
  const size_t threads = nested ? 1 : std::min(count, UsableCores());
  if (threads <= 1) {
    for (size_t index = 0; index < count; ++index) work(index);
    return;
  }
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    nested = true;
    for (size_t index = next++; index < count; index = next++) work(index);
    nested = false;
  };
  std::vector<std::jthread> helpers;
  helpers.reserve(threads - 1);
  while (helpers.size() + 1 < threads) helpers.emplace_back(drain);
  drain();
}

void RunInBackground(const std::function<void()>& work) {
  std::jthread([&] {
    // On Linux each thread has its own priority, which the threads that it starts inherit. If this
    // call fails, only speed is lost.
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
    work();
  }).join();
}

}  // namespace plimsoll
