#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Fails early, before long work, if `path` could not be written.
absl::Status CheckWritable(const std::filesystem::path& path);

// A plain file is written beside its place and moved in, so a failure leaves the old one.
absl::Status WriteFile(const std::filesystem::path& path,
                       const std::function<void(std::ostream&)>& write);

}  // namespace plimsoll
