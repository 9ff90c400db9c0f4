#pragma once

#include <filesystem>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

struct CheckArguments {
  std::filesystem::path market;
  bool json = false;
};

// Prints what it could read, and then returns the faults.
absl::Status RunCheck(const CheckArguments& arguments);

}  // namespace plimsoll
