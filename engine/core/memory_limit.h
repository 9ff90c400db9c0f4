#pragma once

#include <cstddef>
#include <filesystem>

namespace plimsoll {

// The bytes that this process may take in all: the machine's memory, or less if a control group
// (version 1 or 2) limits the process or a group above it. What other processes hold does not
// count, so a primary and its standby get the same figure whenever they start.
//
// /proc and the groups' folders are looked for under `root`. What cannot be read sets no limit.
size_t UsableMemory(const std::filesystem::path& root = "/");

}  // namespace plimsoll
