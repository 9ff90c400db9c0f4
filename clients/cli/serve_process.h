#pragma once

#include <spdlog/logger.h>

#include <csignal>

#include "plimsoll/clients/cli/serve_command.h"

// What a server does as a process, alone or in a cluster.
namespace plimsoll {

// They are held whenever a thread that lasts may start, so that only a wait takes them.
class StopSignals {
 public:
  StopSignals();

  void Hold(bool held) const;
  void Wait() const;
  bool CameWithin(std::chrono::milliseconds time) const;

 private:
  sigset_t signals_{};
};

void PrepareProcess();
void AnnounceAddress(const Server& server, bool as_json);
void LogStart(const ServeArguments& arguments, const Book& book, spdlog::logger& log);

}  // namespace plimsoll
