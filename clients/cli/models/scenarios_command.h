#pragma once

#include <filesystem>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct ScenariosArguments {
  std::filesystem::path market;
  std::filesystem::path export_file;
  bool toml = false;
  bool json = false;
};

absl::Status RunScenarios(const ScenariosArguments& arguments);

}  // namespace plimsoll
