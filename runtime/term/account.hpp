// One account covers all of an engine's memory: stacks, clauses, symbols and buffers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#include "runtime/term/region.hpp"

namespace mgu::core {

/// The cap is reached. It is a bad_alloc so that both shortages take one road.
struct OutOfMemory : std::bad_alloc {
  const char* what() const noexcept override { return "the engine's memory limit is reached"; }
};

class Account {
 public:
  explicit Account(std::size_t limit)
      : limit_(std::min<std::size_t>(limit, PTRDIFF_MAX)),
        reserve_(std::min(limit / 8, std::size_t{1} << 20U)) {}

  std::size_t limit() const { return limit_; }
  std::size_t used() const { return used_; }
  std::size_t room() const { return used_ < limit_ ? limit_ - used_ : 0; }

  /// Checks that a short-lived buffer would fit.
  void require(std::size_t bytes) const {
    if (bytes > room() - std::min(room(), reserve_) && overdrafts_ == 0) throw OutOfMemory();
  }
  /// Only stacks may use the last of the memory, and no overdraft takes it from them. So a query
  /// can still run when the rest is full. It is negative if they are overdrawn themselves.
  std::ptrdiff_t room_for_stacks() const {
    return static_cast<std::ptrdiff_t>(limit_ - std::min(used_ - stacks_, limit_ - reserve_) -
                                       stacks_);
  }
  void resize_stacks(std::size_t old_bytes, std::size_t new_bytes) {
    stacks_ += new_bytes - old_bytes;
    used_ += new_bytes - old_bytes;
  }
  bool allows_overdraft() const { return overdrafts_ != 0; }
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
  std::size_t stacks_ = 0;  // the part of it that machines use
  int overdrafts_ = 0;
};

/// Charges for something that another allocator holds, as long as it lives.
class Charge {
 public:
  Charge(Account& account, std::size_t bytes) : account_(account), bytes_(bytes) {
    account.require(bytes);
    account.record(bytes);
  }
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { account_.refund(bytes_); }

 private:
  Account& account_;
  std::size_t bytes_;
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

  T* allocate(std::size_t n) {
    auto* memory = static_cast<T*>(account->allocate(n * sizeof(T)));
    if (n * sizeof(T) >= std::size_t{8} << 20U) prefer_large_pages(memory, memory + n);
    return memory;
  }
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
