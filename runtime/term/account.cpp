#include "runtime/term/account.hpp"

#include "runtime/platform/region.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t overhead = 16;  // what the system allocator adds to a block
constexpr std::size_t large_block = std::size_t{8} << 20U;

}  // namespace

void Account::refuse() { throw OutOfMemory(); }

void* Account::allocate(std::size_t bytes) {
  require(bytes + overhead);
  auto* memory = static_cast<std::byte*>(::operator new(bytes));
  record(bytes + overhead);
  most_allocated_ = std::max(most_allocated_, allocated());
  if (bytes >= large_block) prefer_large_pages(memory, memory + bytes);
  return memory;
}

void* Account::allocate(std::size_t bytes, Purpose purpose) {
  const Overdraft overdraft(*this, purpose);
  return allocate(bytes);
}

void Account::trim() {
  if (most_allocated_ < allocated() + std::max(limit_ / 4, std::size_t{2} << 20U)) return;
  most_allocated_ = allocated();
  release_free_memory();
}

void Account::deallocate(void* memory, std::size_t bytes) {
  refund(bytes + overhead);
  ::operator delete(memory);
}

}  // namespace mgu::core
