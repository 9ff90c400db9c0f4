#pragma once

#include <absl/status/status.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/server_link.h"
#include "plimsoll/engine/ledger/commands.h"

// The commands that show and move price limits and corridors.
namespace plimsoll {

struct BoundsArguments {
  std::filesystem::path market;
  ServerLink server;
  std::vector<std::string> days;
  std::vector<std::string> shifts;  // each as NAME:price|swap:up|down:DAYS
  std::string future;
  std::optional<Bound> side;
  std::optional<Decimal> number;  // the new limit, or the shift's size
  std::string id;
  std::string apply;
  std::string dismiss;
  std::string automatic;
  std::string manual;
  bool json = false;
};

absl::Status RunBaseMargins(const BoundsArguments& arguments);
absl::Status RunCorridors(const BoundsArguments& arguments);
absl::Status RunWiden(const BoundsArguments& arguments);
absl::Status RunShift(const BoundsArguments& arguments);

}  // namespace plimsoll
