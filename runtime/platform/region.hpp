// Reserved address space. It reads as zeros, never moves, and takes memory only where it is used.
#pragma once

#include <cstddef>

namespace mgu::core {

/// Asks for huge pages, which make a large range quicker to touch.
void prefer_large_pages(const void* from, const void* to);

/// Asks the allocator to give the memory that it holds free back to the system.
void release_free_memory();

class Region {
 public:
  /// Reserves `wanted` bytes, or as few as `least` when address space is rationed.
  Region(std::size_t wanted, std::size_t least);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region();

  std::byte* begin() const { return begin_; }
  std::size_t size() const { return size_; }

  /// Gives the whole pages between two addresses back to the system. They then read as zeros.
  void discard(const void* from, const void* to) const;
  /// Sets a range to zero, giving back what pages it can.
  void clear(void* from, void* to) const;

 private:
  bool is_mapped() const;

  std::byte* begin_ = nullptr;
  std::size_t size_;
};

}  // namespace mgu::core
