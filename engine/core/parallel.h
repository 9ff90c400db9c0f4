#pragma once

#include <cstddef>
#include <functional>

namespace plimsoll {

size_t UsableCores();  // by this thread; at least 1

// Calls `work` for each index below `count`, on every core, and returns when all are done.
// For building and loading only: it starts threads.
void ParallelFor(size_t count, const std::function<void(size_t)>& work);

// Calls `work` and waits for it, on a thread of low priority, so that it and any threads that it
// starts give way to checks.
void RunInBackground(const std::function<void()>& work);

}  // namespace plimsoll
