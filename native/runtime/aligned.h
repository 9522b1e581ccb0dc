#pragma once
#include <cstddef>
#include <new>
#include <span>
#include <vector>

namespace krillcast {

constexpr std::size_t RoundUp(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

// Starts on a cache line, so that no vector load straddles two.
template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kAlignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;

// One block per thread, valid until that thread's next call. Kernel matrices live here, because fresh pages
// would cost more than filling them.
template <class T>
std::span<T> ThreadScratch(std::size_t count) {
  thread_local AlignedVector<T> block;
  if (block.size() < count) {
    block = AlignedVector<T>();  // Frees the old block before the new one is taken.
    block.resize(count);
  }
  return std::span(block).first(count);
}

}  // namespace krillcast
