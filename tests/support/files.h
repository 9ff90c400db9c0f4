#pragma once

#include <filesystem>
#include <optional>

#include "plimsoll/bench/support/temp_folder.h"

namespace plimsoll {

std::filesystem::path SourceFolder();

// The real market data beside the checkout. Without it the test is told to skip, with a warning;
// under CI=true it fails.
std::optional<std::filesystem::path> RealData();

}  // namespace plimsoll
