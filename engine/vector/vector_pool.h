#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace plimsoll {

// Vectors are a whole number of cache lines long, so kernels need no code for a remainder.
inline constexpr size_t kLineElements = 8;

constexpr size_t RoundUpToLine(size_t count) {
  return (count + kLineElements - 1) / kLineElements * kLineElements;
}

// Hands out aligned vectors of one length from large slabs, on huge pages where the system has
// them: a check streams a cold vector, and would otherwise miss the TLB every 4 KB.
// Thread-safe. Must outlive its vectors.
class VectorPool {
 public:
  struct Return {
    VectorPool* pool;
    void operator()(void* memory) const;
  };
  template <typename Element>
  using Vector = std::unique_ptr<Element[], Return>;  // NOLINT(modernize-avoid-c-arrays)

  explicit VectorPool(size_t length);
  VectorPool(const VectorPool&) = delete;
  VectorPool& operator=(const VectorPool&) = delete;
  ~VectorPool();

  size_t length() const { return length_; }

  // The elements are not set.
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
  size_t made_ = 0;
};

}  // namespace plimsoll
