#pragma once

#include <cstddef>
#include <filesystem>

namespace plimsoll {

// Returns how many bytes this process may use in all. That is the machine's memory, or less if a
// control group (version 1 or 2) limits the process or a group above it. Memory that other
// processes hold is not subtracted, so a primary and its standby get the same figure whenever they
// start.
//
// It looks for /proc and the groups' folders under `root`. A file that cannot be read sets no
// limit.
size_t UsableMemory(const std::filesystem::path& root = "/");

}  // namespace plimsoll
