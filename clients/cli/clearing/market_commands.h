#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/server_link.h"
#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct MarketArguments {
  ServerLink server;
  std::filesystem::path market;
  std::vector<std::string> values;  // each FACTOR=VALUE
  std::string id;
  std::optional<Date> as_of;
  std::filesystem::path statements;
  bool dry_run = false;
  bool force = false;
  bool reset_values = false;
  bool json = false;
};

absl::Status RunUpdate(const MarketArguments& arguments);
absl::Status RunClear(const MarketArguments& arguments);

}  // namespace plimsoll
