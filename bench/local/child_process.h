#pragma once

#include <sys/types.h>

#include <csignal>
#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"

// This folder runs servers and NATS as child processes on loopback, for the benchmark and the
// tests.
namespace plimsoll {

// A program that prints to a file. It is killed when this is destroyed, or when the thread that
// started it ends.
class ChildProcess {
 public:
  // Returns the command line of `plimsoll serve` with these flags.
  static std::vector<std::string> Serve(std::vector<std::string> flags);

  ChildProcess(std::vector<std::string> command, std::filesystem::path log);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess() { Stop(); }

  void Start();        // Starts the program again after it has ended.
  void Pause() const;  // Returns once the process has been suspended.
  void Resume() const { Signal(SIGCONT); }
  void Stop(int signal = SIGKILL);
  bool IsRunning();
  bool HasThread(const std::string& name) const;

  // Returns all that the program has printed since it was first started.
  std::string Printed() const;
  // Waits for a line with these words, printed since the last start, and returns what follows them.
  absl::StatusOr<std::string> Await(std::string_view words);

 private:
  void Signal(int signal) const;

  std::vector<std::string> command_;
  const std::filesystem::path log_;
  size_t printed_before_ = 0;
  pid_t pid_ = 0;
};

}  // namespace plimsoll
