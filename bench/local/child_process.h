#pragma once

#include <sys/types.h>

#include <csignal>
#include <filesystem>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A program that prints to a file. It is killed when this is destroyed, or when the thread that
// started it ends.
class ChildProcess {
 public:
  // `plimsoll serve` with these flags.
  static std::vector<std::string> Serve(std::vector<std::string> flags);

  ChildProcess(std::vector<std::string> command, std::filesystem::path log);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess() { Stop(); }

  void Start();        // again, after it has ended
  void Pause() const;  // it has stopped when this returns
  void Resume() const { Signal(SIGCONT); }
  void Stop(int signal = SIGKILL);
  bool IsRunning();
  bool HasThread(const std::string& name) const;

  std::string Printed() const;  // since it was first started
  // The rest of the first line that has these words, since it was last started.
  absl::StatusOr<std::string> Await(std::string_view words);

 private:
  void Signal(int signal) const;

  std::vector<std::string> command_;
  const std::filesystem::path log_;
  size_t printed_before_ = 0;
  pid_t pid_ = 0;
};

}  // namespace plimsoll
