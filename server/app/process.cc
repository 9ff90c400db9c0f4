#include "plimsoll/server/app/process.h"

#include <sys/resource.h>

namespace plimsoll {

StopSignals::StopSignals() {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGTERM);
  sigaddset(&signals_, SIGINT);
}

void StopSignals::Hold(bool held) const {
  pthread_sigmask(held ? SIG_BLOCK : SIG_UNBLOCK, &signals_, nullptr);
}

void StopSignals::Wait() const {
  int received = 0;
  sigwait(&signals_, &received);
}

bool StopSignals::CameWithin(std::chrono::milliseconds time) const {
  const timespec most{time.count() / 1'000, time.count() % 1'000 * 1'000'000};
  return sigtimedwait(&signals_, nullptr, &most) > 0;
}

void PrepareProcess() {
  // Neither a closed log pipe nor a limit on a file's size may kill the process.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

}  // namespace plimsoll
