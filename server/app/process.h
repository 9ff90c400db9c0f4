#pragma once

#include <chrono>
#include <csignal>

// Sets up the signals and the limits of a server's process.
namespace plimsoll {

// SIGTERM and SIGINT. A thread inherits its parent's blocked signals, so they must be held whenever
// a lasting thread may start. Then only Wait and CameWithin receive them.
class StopSignals {
 public:
  StopSignals();

  void Hold(bool held) const;  // Blocks or unblocks them on this thread.
  void Wait() const;
  bool CameWithin(std::chrono::milliseconds time) const;

 private:
  sigset_t signals_{};
};

// Ignores the signals that a failed write raises, and raises the limit on open files.
void PrepareProcess();

}  // namespace plimsoll
