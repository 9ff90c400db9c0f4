#pragma once

#include <cstddef>
#include <functional>

namespace plimsoll {

// Returns how many cores the calling thread may run on, which is at least 1.
size_t UsableCores();

// Calls `work` for each index below `count`, on every usable core, and returns when all are done.
// It starts threads, so it is for building and loading, and not for an order's path.
void ParallelFor(size_t count, const std::function<void(size_t)>& work);

// Runs `work` on a thread of low priority, and waits for it. The work, and any threads that it
// starts, thus give way to order checks. On a busy machine the helpers of its ParallelFor hardly
// run at all, so each call of that loop must be short, and must take no code's lock.
void RunInBackground(const std::function<void()>& work);

}  // namespace plimsoll
