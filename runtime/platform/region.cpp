#include "runtime/platform/region.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace mgu::core {
namespace {

// Below this size the allocator is quicker than a system call. It is also a multiple of any page.
constexpr std::size_t grain = std::size_t{64} << 10U;

#ifdef MAP_NORESERVE
constexpr int private_memory = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
#else
constexpr int private_memory = MAP_PRIVATE | MAP_ANONYMOUS;
#endif

std::byte* map_inaccessible(std::size_t size) {
  void* memory = mmap(nullptr, size, PROT_NONE, private_memory, -1, 0);
#ifdef MREMAP_MAYMOVE
  // After mlockall(MCL_FUTURE), a mapping may not exceed the limit on locked memory. But one that
  // has been unlocked may grow past it.
  if (memory == MAP_FAILED && errno == EAGAIN) {
    void* seed = mmap(nullptr, grain, PROT_NONE, private_memory, -1, 0);
    if (seed == MAP_FAILED) return nullptr;
    munlock(seed, grain);
    memory = mremap(seed, grain, size, MREMAP_MAYMOVE);
    if (memory == MAP_FAILED) munmap(seed, grain);
  }
#endif
  return memory == MAP_FAILED ? nullptr : static_cast<std::byte*>(memory);
}

/// A mapping takes memory only where it is touched, a small page at a time. Locking it, or giving
/// it huge pages, would take more, and a host may have asked for either as its default.
std::byte* map(std::size_t size) {
  std::byte* memory = map_inaccessible(size);
  if (memory == nullptr) return nullptr;
  munlock(memory, size);
#ifdef MADV_NOHUGEPAGE
  madvise(memory, size, MADV_NOHUGEPAGE);
#endif
  if (mprotect(memory, size, PROT_READ | PROT_WRITE) == 0) return memory;
  munmap(memory, size);
  return nullptr;
}

/// Under `ulimit -v` or `ulimit -d`, one reservation takes at most a third of what is left.
bool leaves_room_for_host(std::size_t size) {
  const auto is_limited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return true;
  std::byte* probe = map(size * 3);
  if (probe != nullptr) munmap(probe, size * 3);
  return probe != nullptr;
}

std::byte* round_down(const void* address) {
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  return reinterpret_cast<std::byte*>(reinterpret_cast<std::uintptr_t>(address) & ~(page - 1));
}

std::byte* round_up(const void* address) {
  return round_down(static_cast<const std::byte*>(address) + sysconf(_SC_PAGESIZE) - 1);
}

/// Leaves zeros there.
bool drop_pages(std::byte* first, std::size_t size) {
#ifdef __linux__
  // The pages may have been locked since they were mapped, or been made huge.
  munlock(first, size);
  madvise(first, size, MADV_NOHUGEPAGE);
  return madvise(first, size, MADV_DONTNEED) == 0;
#else
  return mmap(first, size, PROT_READ | PROT_WRITE, private_memory | MAP_FIXED, -1, 0) != MAP_FAILED;
#endif
}

}  // namespace

Region::Region(std::size_t wanted, std::size_t least) : size_(wanted) {
  if (!is_mapped()) {
    begin_ = new std::byte[size_]();
    return;
  }
  while (true) {
    if (leaves_room_for_host(size_)) begin_ = map(size_);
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
  std::byte* last = round_down(to);
  if (first >= last) return;
  if (!is_mapped() || !drop_pages(first, static_cast<std::size_t>(last - first)))
    std::fill(first, last, std::byte{});
}

void prefer_large_pages([[maybe_unused]] const void* from, [[maybe_unused]] const void* to) {
#ifdef MADV_HUGEPAGE
  if (round_up(from) < round_down(to)) {
    madvise(round_up(from), static_cast<std::size_t>(round_down(to) - round_up(from)),
            MADV_HUGEPAGE);
  }
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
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
