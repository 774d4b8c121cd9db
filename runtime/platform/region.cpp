#include "runtime/platform/region.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdint>
#include <new>

namespace mgu::core {
namespace {

// Below this size the allocator is quicker than a system call. It is also a multiple of any page.
constexpr std::size_t grain = std::size_t{64} << 10U;

std::byte* map(void* at, std::size_t size, int protection, int flags = 0) {
  void* memory =
      mmap(at, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
  return memory == MAP_FAILED ? nullptr : static_cast<std::byte*>(memory);
}

/// Under `ulimit -v`, one reservation takes at most a third of what is left.
bool leaves_room_for_host(std::size_t size) {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return true;
  std::byte* probe = map(nullptr, size * 3, PROT_NONE);
  if (probe != nullptr) munmap(probe, size * 3);
  return probe != nullptr;
}

std::byte* round_down(const void* address) {
  return reinterpret_cast<std::byte*>(reinterpret_cast<std::uintptr_t>(address) & ~(grain - 1));
}

std::byte* round_up(const void* address) {
  return round_down(static_cast<const std::byte*>(address) + grain - 1);
}

}  // namespace

Region::Region(std::size_t wanted, std::size_t least) : size_(wanted) {
  if (!is_mapped()) {
    begin_ = new std::byte[size_]();
    return;
  }
  while (true) {
    if (leaves_room_for_host(size_)) begin_ = map(nullptr, size_, PROT_READ | PROT_WRITE);
    if (begin_ != nullptr) return;
    if (size_ == least) throw std::bad_alloc();
    size_ = std::max(least, size_ / 4 * 3 / grain * grain);
  }
}

Region::~Region() {
  if (is_mapped()) {
    munmap(begin_, size_);
  } else {
    delete[] begin_;
  }
}

bool Region::is_mapped() const { return size_ > grain; }

void Region::discard(const void* from, const void* to) const {
  std::byte* first = round_up(from);
  const std::byte* last = round_down(to);
  if (is_mapped() && first < last) {
    map(first, static_cast<std::size_t>(last - first), PROT_READ | PROT_WRITE, MAP_FIXED);
  }
}

void prefer_large_pages([[maybe_unused]] const void* from, [[maybe_unused]] const void* to) {
#ifdef MADV_HUGEPAGE
  if (round_up(from) < round_down(to)) {
    madvise(round_up(from), static_cast<std::size_t>(round_down(to) - round_up(from)),
            MADV_HUGEPAGE);
  }
#endif
}

void Region::clear(void* from, void* to) const {
  auto* begin = static_cast<std::byte*>(from);
  auto* end = static_cast<std::byte*>(to);
  if (end - begin <= static_cast<std::ptrdiff_t>(4 * grain)) {
    std::fill(begin, end, std::byte{});
    return;
  }
  std::fill(begin, round_up(begin), std::byte{});
  discard(begin, end);
  std::fill(round_down(end), end, std::byte{});
}

}  // namespace mgu::core
