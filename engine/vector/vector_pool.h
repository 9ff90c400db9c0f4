#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace plimsoll {

// A cache line holds this many elements. Every pooled vector is a whole number of lines long, so
// the kernels need no code for a remainder.
inline constexpr size_t kLineElements = 8;

constexpr size_t RoundUpToLine(size_t count) {
  return (count + kLineElements - 1) / kLineElements * kLineElements;
}

// A VectorPool hands out aligned vectors of one length. It cuts them from large slabs, on huge
// pages where the system has them, because reading a whole vector would otherwise miss the TLB
// every 4 KB. It is thread-safe, and must outlive its vectors.
class VectorPool {
 public:
  // This deleter gives a vector back to its pool.
  struct Return {
    VectorPool* pool;
    void operator()(void* memory) const;
  };
  template <typename Element>
  using Vector = std::unique_ptr<Element[], Return>;  // NOLINT(modernize-avoid-c-arrays)

  // `length` counts elements, and must be a positive multiple of kLineElements.
  explicit VectorPool(size_t length);
  VectorPool(const VectorPool&) = delete;
  VectorPool& operator=(const VectorPool&) = delete;
  ~VectorPool();

  size_t length() const { return length_; }

  // Returns a vector whose elements are not initialised.
  template <typename Element>
  Vector<Element> Take() {
    static_assert(sizeof(Element) == kElementBytes);
    return {static_cast<Element*>(TakeMemory()), Return{this}};
  }

 private:
  static constexpr size_t kElementBytes = 8;

  void* TakeMemory();
  void AddSlab();

  const size_t length_;
  std::mutex mutex_;
  std::vector<void*> slabs_;
  std::vector<void*> free_;
  size_t made_ = 0;  // This counts the vectors in all the slabs, whether free or taken.
};

}  // namespace plimsoll
