#pragma once

#include <filesystem>

#include "plimsoll/server/app/server.h"
#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/common/records.h"

namespace plimsoll {

struct ServeArguments {
  std::filesystem::path market;
  std::filesystem::path data;
  std::optional<JournalMode> journal;
  size_t snapshot_kibibytes = 65'536;
  size_t keep_ids_hours = 168;
  size_t keep_audit_days = 90;
  ServerOptions server;
  size_t max_accounts = 0;
  size_t max_open_orders = 100'000;
  ClusterOptions cluster;
  std::string advertised_host;  // by default the one that it listens on
  bool json = false;
};

// Returns after SIGTERM or SIGINT.
absl::Status RunServe(const ServeArguments& arguments);

}  // namespace plimsoll
