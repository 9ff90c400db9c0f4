#pragma once

#include <cstddef>
#include <functional>

namespace plimsoll {

// Calls `work` for each index below `count`, on every core, and returns when all are done.
// For building and loading only: it starts threads.
void ParallelFor(size_t count, const std::function<void(size_t)>& work);

}  // namespace plimsoll
