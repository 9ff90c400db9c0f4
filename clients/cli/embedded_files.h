#pragma once

#include <vector>

#include "plimsoll/server/api/http/monitor_options.h"

// The build writes these two, with cmake/Embed.cmake.
namespace plimsoll {

std::vector<EmbeddedFile> PageFiles();
std::vector<EmbeddedFile> SampleFiles();

}  // namespace plimsoll
