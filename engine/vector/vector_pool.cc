#include "plimsoll/engine/vector/vector_pool.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {
namespace {

constexpr size_t kHugePageBytes = size_t{2} << 20U;
constexpr size_t kLargestSlabBytes = size_t{32} << 20U;

}  // namespace

VectorPool::VectorPool(size_t length) : length_(length) {
  PLIMSOLL_CHECK(length > 0 && length % kLineElements == 0);
}

VectorPool::~VectorPool() {
  for (void* slab : slabs_) std::free(slab);
}

void VectorPool::Return::operator()(void* memory) const {
  const std::scoped_lock lock(pool->mutex_);
  pool->free_.push_back(memory);
}

void* VectorPool::TakeMemory() {
  const std::scoped_lock lock(mutex_);
  if (free_.empty()) AddSlab();
  void* memory = free_.back();
  free_.pop_back();
  return memory;
}

void VectorPool::AddSlab() {
  // Each slab is as large as all the earlier ones together, up to a limit, so a small market takes
  // little memory.
  const size_t vector_bytes = length_ * kElementBytes;
  size_t bytes = std::max(vector_bytes, std::min(made_ * vector_bytes, kLargestSlabBytes));
  const size_t alignment = bytes >= kHugePageBytes ? kHugePageBytes : kLineBytes;
  bytes = (bytes + alignment - 1) / alignment * alignment;
  auto* slab = static_cast<std::byte*>(std::aligned_alloc(alignment, bytes));
  PLIMSOLL_CHECK(slab != nullptr);
  if (alignment == kHugePageBytes) madvise(slab, bytes, MADV_HUGEPAGE);  // A failure is harmless.
  slabs_.push_back(slab);

  const size_t count = bytes / vector_bytes;
  made_ += count;
  free_.reserve(made_);  // Giving a vector back then never allocates.
  for (size_t i = count; i-- > 0;) free_.push_back(slab + (i * vector_bytes));
}

}  // namespace plimsoll
