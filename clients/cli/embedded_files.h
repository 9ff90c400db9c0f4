#pragma once

#include <vector>

#include "plimsoll/server/api/http/monitor_options.h"

// The monitor's page and the sample market are compiled into the program. cmake/Embed.cmake writes
// the functions that return their files.
namespace plimsoll {

std::vector<EmbeddedFile> PageFiles();
std::vector<EmbeddedFile> SampleFiles();

}  // namespace plimsoll
