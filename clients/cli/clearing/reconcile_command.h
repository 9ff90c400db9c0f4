#pragma once

#include "plimsoll/clients/cli/server_link.h"

namespace plimsoll {

struct ReconcileArguments {
  ServerLink server;
  size_t top = 50;
  bool json = false;
};

absl::Status RunReconcile(const ReconcileArguments& arguments);

}  // namespace plimsoll
