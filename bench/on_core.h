#pragma once

#include <sched.h>

#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// While it lives, this thread is held on one core. The threads that it starts stay there for good.
class OnCore {
 public:
  // Counts round the cores that the process was given.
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
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(cores[which % cores.size()], &only);
    PLIMSOLL_CHECK(sched_setaffinity(0, sizeof(only), &only) == 0);
  }
  OnCore(const OnCore&) = delete;
  OnCore& operator=(const OnCore&) = delete;
  ~OnCore() { sched_setaffinity(0, sizeof(before_), &before_); }

 private:
  cpu_set_t before_{};
};

}  // namespace plimsoll
