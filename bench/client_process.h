#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/commands/orders.h"
#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// Another process, which checks orders through a gateway when it is asked to. It spins on the
// first core.
class ClientProcess {
 public:
  struct Check {
    double microseconds = 0;
    Money limit_after;
  };

  // This forks, so construct it before any thread has started, and while the process is small.
  ClientProcess();
  ClientProcess(const ClientProcess&) = delete;
  ClientProcess& operator=(const ClientProcess&) = delete;
  ~ClientProcess();

  absl::StatusOr<std::vector<Check>> CheckOrders(const std::string& gateway,
                                                 std::span<const Order> orders) const;

 private:
  Descriptor socket_;
  pid_t child_ = -1;
};

}  // namespace plimsoll
