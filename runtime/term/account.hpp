// One account covers all of an engine's memory: stacks, clauses, symbols and buffers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace mgu::core {

/// The cap is reached. It is a bad_alloc so that both shortages take one road.
struct OutOfMemory : std::bad_alloc {
  const char* what() const noexcept override { return "the engine's memory limit is reached"; }
};

class Account {
 public:
  explicit Account(std::size_t limit)
      : limit_(limit), reserve_(std::min(limit / 8, std::size_t{1} << 20U)) {}

  std::size_t limit() const { return limit_; }
  std::size_t used() const { return used_; }
  std::size_t room() const { return used_ < limit_ ? limit_ - used_ : 0; }

  /// Checks that a short-lived buffer would fit.
  void require(std::size_t bytes) const {
    if (bytes > room() - std::min(room(), reserve_) && overdrafts_ == 0) throw OutOfMemory();
  }
  /// Only stacks may use the last of the memory, so a query can still run when the rest is full.
  void require_for_stacks(std::size_t bytes) const {
    if (bytes > room() && overdrafts_ == 0) throw OutOfMemory();
  }
  /// Records memory that is already in use.
  void record(std::size_t bytes) { used_ += bytes; }
  void refund(std::size_t bytes) { used_ -= bytes; }

  /// Suspends the cap for bounded work that must go on when memory is full, such as freeing it.
  class Overdraft {
   public:
    explicit Overdraft(Account& account) : account_(account) { ++account_.overdrafts_; }
    Overdraft(const Overdraft&) = delete;
    Overdraft& operator=(const Overdraft&) = delete;
    ~Overdraft() { --account_.overdrafts_; }

   private:
    Account& account_;
  };

  void* allocate(std::size_t bytes) {
    require(bytes + overhead);
    void* memory = ::operator new(bytes);
    used_ += bytes + overhead;
    return memory;
  }
  void deallocate(void* memory, std::size_t bytes) {
    used_ -= bytes + overhead;
    ::operator delete(memory);
  }

 private:
  static constexpr std::size_t overhead = 16;  // what the system allocator adds to a block

  std::size_t limit_;
  std::size_t reserve_;
  std::size_t used_ = 0;
  int overdrafts_ = 0;
};

/// An allocator that charges an account.
template <class T>
struct Charged {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;

  Charged(Account& to) : account(&to) {}  // NOLINT(google-explicit-constructor)
  template <class U>
  Charged(const Charged<U>& other)  // NOLINT(google-explicit-constructor)
      : account(other.account) {}

  T* allocate(std::size_t n) { return static_cast<T*>(account->allocate(n * sizeof(T))); }
  void deallocate(T* memory, std::size_t n) { account->deallocate(memory, n * sizeof(T)); }
  bool operator==(const Charged&) const = default;

  Account* account;
};

template <class T>
using Buffer = std::vector<T, Charged<T>>;

/// Makes sure that the next push_back cannot throw.
template <class Vector>
void make_room_for_one(Vector& vector) {
  if (vector.size() == vector.capacity()) vector.reserve(vector.size() + vector.size() / 2 + 4);
}

}  // namespace mgu::core
