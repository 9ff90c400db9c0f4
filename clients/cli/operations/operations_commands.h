#pragma once

#include "plimsoll/clients/cli/server_link.h"

// The commands that look after a server and what it stores.
namespace plimsoll {

struct OperationsArguments {
  ServerLink server;
  std::filesystem::path data;
  std::filesystem::path file;  // a backup
  std::string code;
  std::string name;  // of a shard or a server
  std::optional<Trading> trading;
  bool cancel_orders = false;
  std::string id;
  std::optional<Date> from;
  std::optional<Date> to;
  bool with_hash = false;
  bool json = false;
};

absl::Status RunStatus(const OperationsArguments& arguments);
absl::Status RunRestrict(const OperationsArguments& arguments);
absl::Status RunBackup(const OperationsArguments& arguments);
absl::Status RunRestore(const OperationsArguments& arguments);
absl::Status RunAudit(const OperationsArguments& arguments);
absl::Status RunMove(const OperationsArguments& arguments);
absl::Status RunRetire(const OperationsArguments& arguments);

}  // namespace plimsoll
