#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// `plimsoll serve` on a free port of loopback. It is killed when this is destroyed.
class ServerProcess {
 public:
  explicit ServerProcess(std::vector<std::string> flags);
  ServerProcess(const ServerProcess&) = delete;
  ServerProcess& operator=(const ServerProcess&) = delete;
  ~ServerProcess() { Kill(); }

  std::string AwaitAddress();  // throws what it printed, if it does not start
  bool HasThread(const std::string& name) const;
  void Kill();

 private:
  pid_t pid_ = 0;
  Descriptor output_;
};

}  // namespace plimsoll
