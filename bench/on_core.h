#pragma once

#include <sched.h>

#include <vector>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Pins this thread to one core until it is destroyed. Threads started meanwhile stay pinned.
class OnCore {
 public:
  // `which` is an index into the cores that the process may use, and wraps round.
  explicit OnCore(size_t which) {
    static const std::vector<int> cores = [] {
      cpu_set_t allowed;
      PLIMSOLL_CHECK(sched_getaffinity(0, sizeof(allowed), &allowed) == 0);
      std::vector<int> all;
      for (int core = 0; core < CPU_SETSIZE; ++core) {
        if (CPU_ISSET(core, &allowed)) all.push_back(core);
      }
      return all;
    }();
    sched_getaffinity(0, sizeof(before_), &before_);
    PLIMSOLL_CHECK(PinToCore(cores[which % cores.size()]));
  }
  OnCore(const OnCore&) = delete;
  OnCore& operator=(const OnCore&) = delete;
  ~OnCore() { sched_setaffinity(0, sizeof(before_), &before_); }

 private:
  cpu_set_t before_{};
};

}  // namespace plimsoll
