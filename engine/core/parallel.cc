#include "plimsoll/engine/core/parallel.h"

#include <absl/cleanup/cleanup.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ctime>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace plimsoll {
namespace {

thread_local bool in_background = false;
// A loop inside another stays on its thread: the outer one already fills the cores.
thread_local bool in_loop = false;

size_t ThreadsFor(size_t count) { return in_loop ? 1 : std::min(count, UsableCores()); }

// Hands out the indices of one ParallelFor. Thread-safe.
class SharedLoop {
 public:
  SharedLoop(size_t count, const std::function<void(size_t)>& work) : count_(count), work_(work) {}

  // Gives false if no index was left.
  bool RunOne() {
    const size_t index = next_++;
    if (index >= count_) return false;
    in_loop = true;
    work_(index);
    in_loop = false;
    return true;
  }

  // Gives false if the indices ran out within that time.
  bool RunFor(std::chrono::milliseconds time) {
    using Clock = std::chrono::steady_clock;
    for (const auto until = Clock::now() + time; Clock::now() < until;) {
      if (!RunOne()) return false;
    }
    return true;
  }

  void Drain() {
    while (RunOne()) continue;
  }

 private:
  const size_t count_;
  const std::function<void(size_t)>& work_;
  std::atomic<size_t> next_ = 0;
};

// Starts a thread on the caller's core, from where the kernel may move it to an idle one. Left to
// itself, the kernel may start it on a core that is checking orders, and give it a turn there.
std::jthread StartOnThisCore(const std::function<void()>& work) {
  cpu_set_t allowed;
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof(allowed), &allowed) != 0) return std::jthread(work);
  PinToCore(core);
  const absl::Cleanup widen = [&] { sched_setaffinity(0, sizeof(allowed), &allowed); };
  std::jthread thread([work, allowed] {
    sched_setaffinity(0, sizeof(allowed), &allowed);
    work();
  });
  // The thread cannot free itself until this core has time for it.
  pthread_setaffinity_np(thread.native_handle(), sizeof(allowed), &allowed);
  return thread;
}

// A thread that has ended counts as zero.
std::chrono::nanoseconds ProcessorTimeOf(std::vector<std::jthread>& threads) {
  std::chrono::nanoseconds sum{};
  for (std::jthread& thread : threads) {
    clockid_t clock{};
    timespec time{};
    if (pthread_getcpuclockid(thread.native_handle(), &clock) == 0 &&
        clock_gettime(clock, &time) == 0)
      sum += std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
  }
  return sum;
}

// Even a thread of low priority gets turns of some milliseconds on a core that checks orders, and
// keeps other threads off its own. So the loop runs on helpers that take only idle time. The caller
// joins in when they get less than a quarter of one core, so that a busy machine cannot starve it.
void RunInIdleTime(SharedLoop& loop, size_t threads) {
  constexpr std::chrono::milliseconds kPatience(50);
  // On a busy machine a helper may wait long for its first turn, so a short loop gets none.
  if (!loop.RunFor(kPatience / 2)) return;
  std::promise<void> drained;
  std::once_flag first_to_end;
  std::vector<std::jthread> helpers;
  helpers.reserve(threads);
  while (helpers.size() < threads) {
    helpers.push_back(StartOnThisCore([&] {
      const sched_param none{};
      sched_setscheduler(0, SCHED_IDLE, &none);
      loop.Drain();
      std::call_once(first_to_end, [&] { drained.set_value(); });
    }));
  }
  const std::future<void> end = drained.get_future();
  for (std::chrono::nanoseconds used{}; end.wait_for(kPatience) == std::future_status::timeout;
       used = ProcessorTimeOf(helpers)) {
    if (ProcessorTimeOf(helpers) - used < kPatience / 4 && !loop.RunFor(10 * kPatience)) return;
  }
}

}  // namespace

size_t UsableCores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0)
    return static_cast<size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

bool PinToCore(int core) {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(static_cast<size_t>(core), &only);
  return sched_setaffinity(0, sizeof(only), &only) == 0;
}

void ParallelFor(size_t count, const std::function<void(size_t)>& work) {
  const size_t threads = ThreadsFor(count);
  if (threads <= 1) {
    for (size_t index = 0; index < count; ++index) work(index);
    return;
  }
  SharedLoop loop(count, work);
  const auto drain = [&] { loop.Drain(); };
  std::vector<std::jthread> helpers;
  helpers.reserve(threads - 1);
  while (helpers.size() + 1 < threads)
    helpers.push_back(in_background ? StartOnThisCore(drain) : std::jthread(drain));
  drain();
}

void ParallelForInIdleTime(size_t count, const std::function<void(size_t)>& work) {
  const size_t threads = ThreadsFor(count);
  if (threads <= 1 || !in_background) return ParallelFor(count, work);
  SharedLoop loop(count, work);
  RunInIdleTime(loop, threads);
}

void RunInBackground(const std::function<void()>& work) {
  StartOnThisCore([&] {
    // On Linux each thread has its own priority, which the threads that it starts inherit. If this
    // call fails, only speed is lost.
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
    in_background = true;
    work();
  }).join();
}

}  // namespace plimsoll
