#include "tests/sweep/meter.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <numeric>

namespace mgu::test::meter {
namespace {

constexpr std::int64_t work_between_samples = 64;
constexpr std::int64_t nanoseconds_in_a_second = 1'000'000'000;

struct Mapping {
  void* start;
  std::size_t size;
};

std::int64_t work = 0;
std::int64_t next_sample = INT64_MAX;
std::int64_t slept = 0;  // nanoseconds
std::int64_t allocated = 0;
std::array<Mapping, 256> mappings{};

struct Measurement {
  const core::Account* account = nullptr;
  std::int64_t most_between_polls = 0;
  std::int64_t first_work = 0;
  std::int64_t last_poll = 0;
  std::int64_t first_allocated = 0;
  std::int64_t most_allocated = 0;  // since pages were last counted
  std::int64_t least_charged = 0;
  std::int64_t last_uncharged = 0;
  Reading reading{};
} current;

void sample() {
  next_sample = INT64_MAX;  // what it calls may be metered
  if (work - current.last_poll > current.most_between_polls) _exit(never_polled);
  const auto charged = static_cast<std::int64_t>(current.account->allocated());
  current.least_charged = std::min(current.least_charged, charged);
  const std::int64_t uncharged =
      allocated - current.first_allocated - (charged - current.least_charged);
  // One sample alone may fall between an allocation and its charge.
  const std::int64_t lasting =
      std::min(uncharged, std::exchange(current.last_uncharged, uncharged));
  current.reading.uncharged_bytes = std::max(current.reading.uncharged_bytes, lasting);
  next_sample = work + work_between_samples;
}

void count_bytes(std::size_t bytes) {
  work += static_cast<std::int64_t>(bytes / 16);
  if (work >= next_sample) sample();
}

void* count_search(const void* text, std::size_t size, void* found) {
  count_bytes(found == nullptr ? size : static_cast<char*>(found) - static_cast<const char*>(text));
  return found;
}

/// Pages only gather until some are given back, so that is when they are counted.
void count_pages() {
  if (current.account == nullptr) return;
  static std::array<unsigned char, std::size_t{1} << 20U> is_resident;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  std::size_t pages = 0;
  for (const auto [start, size] : mappings) {
    if (start == nullptr) continue;
    const std::size_t count = (size + page - 1) / page;
    if (count > is_resident.size() || mincore(start, size, is_resident.data()) != 0) std::abort();
    pages = std::accumulate(is_resident.data(), is_resident.data() + count, pages);
  }
  current.reading.peak_bytes =
      std::max(current.reading.peak_bytes, static_cast<std::int64_t>(pages * page) +
                                               std::exchange(current.most_allocated, allocated));
}

Mapping& mapping_at(void* start) {
  auto* found = std::ranges::find(mappings, start, &Mapping::start);
  if (found == mappings.end()) std::abort();
  return *found;
}

}  // namespace

void start(const core::Account& account, std::int64_t most_work_between_polls) {
  current = {.account = &account,
             .most_between_polls = most_work_between_polls,
             .first_work = work,
             .last_poll = work,
             .first_allocated = allocated,
             .most_allocated = allocated,
             .least_charged = static_cast<std::int64_t>(account.allocated())};
  next_sample = work;
}

Reading stop() {
  next_sample = INT64_MAX;
  count_pages();
  current.account = nullptr;
  current.reading.work = work - current.first_work;
  return current.reading;
}

// The compiler and the linker choose these names. A call of `f` from the engine reaches `__wrap_f`.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

void* __real_memchr(const void*, int, std::size_t);
int __real_memcmp(const void*, const void*, std::size_t);
void* __real_memcpy(void*, const void*, std::size_t);
void* __real_memmem(const void*, std::size_t, const void*, std::size_t);
void* __real_memmove(void*, const void*, std::size_t);
void* __real_memset(void*, int, std::size_t);
void* __real_mmap(void*, std::size_t, int, int, int, off_t);
int __real_munmap(void*, std::size_t);
int __real_madvise(void*, std::size_t, int);

void __sanitizer_cov_trace_pc() {
  if (++work >= next_sample) sample();
}

void* __wrap_memchr(const void* text, int byte, std::size_t size) {
  return count_search(text, size, __real_memchr(text, byte, size));
}

void* __wrap_memmem(const void* text, std::size_t size, const void* part, std::size_t part_size) {
  return count_search(text, size, __real_memmem(text, size, part, part_size));
}

int __wrap_memcmp(const void* a, const void* b, std::size_t size) {
  const int order = __real_memcmp(a, b, size);
  const auto* left = static_cast<const char*>(a);
  count_bytes(order == 0
                  ? size
                  : std::mismatch(left, left + size, static_cast<const char*>(b)).first - left);
  return order;
}

void* __wrap_memcpy(void* to, const void* from, std::size_t size) {
  count_bytes(size);
  return __real_memcpy(to, from, size);
}

void* __wrap_memmove(void* to, const void* from, std::size_t size) {
  count_bytes(size);
  return __real_memmove(to, from, size);
}

void* __wrap_memset(void* to, int byte, std::size_t size) {
  count_bytes(size);
  return __real_memset(to, byte, size);
}

void* __wrap_mmap(void* hint, std::size_t size, int access, int flags, int file, off_t offset) {
  void* start = __real_mmap(hint, size, access, flags, file, offset);
  if (start != MAP_FAILED) mapping_at(nullptr) = {start, size};
  return start;
}

int __wrap_munmap(void* start, std::size_t size) {
  count_pages();
  mapping_at(start) = {};
  return __real_munmap(start, size);
}

/// Whether huge pages are granted is up to the system, so none are asked for.
int __wrap_madvise(void* start, std::size_t size, int advice) {
  if (advice == MADV_DONTNEED) count_pages();
  return advice == MADV_HUGEPAGE ? 0 : __real_madvise(start, size, advice);
}

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  if (clock == CLOCK_MONOTONIC) current.last_poll = work;
  *time = {(work + slept) / nanoseconds_in_a_second, (work + slept) % nanoseconds_in_a_second};
  return 0;
}

int nanosleep(const timespec* time, timespec*) {
  slept += time->tv_sec * nanoseconds_in_a_second + time->tv_nsec;
  return 0;
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

}  // namespace mgu::test::meter

void* operator new(std::size_t size) {
  using namespace mgu::test::meter;
  void* memory = std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  allocated += static_cast<std::int64_t>(malloc_usable_size(memory));
  current.most_allocated = std::max(current.most_allocated, allocated);
  return memory;
}

void operator delete(void* memory) noexcept {
  mgu::test::meter::allocated -= static_cast<std::int64_t>(malloc_usable_size(memory));
  std::free(memory);
}

void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }
