#include "runtime/native/code_space.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace mgu::core::native {
namespace {

constexpr std::size_t page = 4096;

std::byte* map_at(void* address, std::size_t bytes, int protection, int flags, int file = -1) {
  void* mapped =
      mmap(address, bytes, protection, flags | (address != nullptr ? MAP_FIXED : 0), file, 0);
  return mapped != MAP_FAILED ? static_cast<std::byte*>(mapped) : nullptr;
}

/// Past that limit, sizing the file would raise a signal.
bool may_have_file_of(std::size_t bytes) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur >= bytes;
}

}  // namespace

std::unique_ptr<CodeSpace> CodeSpace::map(std::size_t bytes) {
  const std::size_t quarter = (bytes + 4 * page - 1) / (4 * page) * page;
  const std::size_t code_bytes = 3 * quarter;
  std::unique_ptr<CodeSpace> space(new CodeSpace);
  std::byte* begin = map_at(nullptr, 4 * quarter + page, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE);
  if (begin == nullptr) return nullptr;
  space->hot = {begin, begin, begin + 2 * quarter};
  space->cold = {space->hot.end, space->hot.end, begin + code_bytes};
  space->data = {space->cold.end, space->cold.end, begin + 4 * quarter};
  space->witness_ = space->data.end;
  *space->witness_ = std::byte{1};
  if (madvise(space->witness_, page, MADV_WIPEONFORK) != 0 || !may_have_file_of(code_bytes))
    return nullptr;

  const int file = memfd_create("mgu code", MFD_CLOEXEC);
  if (file < 0) return nullptr;
  if (ftruncate(file, static_cast<off_t>(code_bytes)) == 0 &&
      map_at(begin, code_bytes, PROT_READ | PROT_EXEC, MAP_SHARED, file) != nullptr)
    space->writable_ = map_at(nullptr, code_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file);
  close(file);
  return space->writable_ != nullptr ? std::move(space) : nullptr;
}

CodeSpace::~CodeSpace() {
  if (writable_ != nullptr) munmap(writable_, static_cast<std::size_t>(cold.end - hot.begin));
  if (hot.begin != nullptr)
    munmap(hot.begin, static_cast<std::size_t>(data.end - hot.begin) + page);
}

}  // namespace mgu::core::native
