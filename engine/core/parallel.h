#pragma once

#include <cstddef>
#include <functional>

namespace plimsoll {

// Returns how many cores the calling thread may run on, which is at least 1.
size_t UsableCores();

// Keeps the calling thread on one core, and the threads that it starts too. Gives false if the
// system refuses.
bool PinToCore(int core);

// Calls `work` for each index below `count`, on every usable core, and returns when all are done.
// It starts threads, so it is for building and loading, and not for an order's path.
void ParallelFor(size_t count, const std::function<void(size_t)>& work);

// As ParallelFor, but inside RunInBackground a loop that is not soon done moves to idle time, which
// leaves every core free for any other thread. A call that has begun can then take hundreds of
// times as long as usual. So each must be short, and must take no lock that an order needs.
void ParallelForInIdleTime(size_t count, const std::function<void(size_t)>& work);

// Runs `work` on a thread of low priority, and waits for it. The work, and any threads that it
// starts, thus give way to order checks.
void RunInBackground(const std::function<void()>& work);

}  // namespace plimsoll
