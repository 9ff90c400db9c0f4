#pragma once

#include "plimsoll/bench/local/child_process.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

// `plimsoll serve` on a free port of loopback. It is killed when this is destroyed.
class ServerProcess {
 public:
  explicit ServerProcess(std::vector<std::string> flags)
      : child_(Command(std::move(flags)), temp_.path() / "log") {}

  // Throws what it printed, if it does not start.
  std::string AwaitAddress() { return Must(child_.Await("listening on ")); }
  bool HasThread(const std::string& name) const { return child_.HasThread(name); }
  void Kill() { child_.Stop(); }

 private:
  static std::vector<std::string> Command(std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"--listen", "127.0.0.1:0"});
    return ChildProcess::Serve(std::move(flags));
  }

  TempFolder temp_;
  ChildProcess child_;
};

}  // namespace plimsoll
