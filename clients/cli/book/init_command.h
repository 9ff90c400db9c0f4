#pragma once

#include <filesystem>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct InitArguments {
  std::filesystem::path folder;
  bool json = false;
};

absl::Status RunInit(const InitArguments& arguments);

}  // namespace plimsoll
