// The cap on an engine's memory. This file is the whole policy.
//
// Charged. Stacks, clauses, code, indexes, symbols, buffers and work tables are all on one account.
// A request that does not fit throws OutOfMemory, which a program sees as resource_error(memory).
//
// Reserved. The last eighth of the cap, or 1 MB if that is less, is for the stacks alone. So when
// clauses have filled the rest, a query can still run and erase them.
//
// Borrowed. Some work must go on when memory is full, or the engine could never recover. It takes
// an Overdraft, which names one of the purposes below and allows a bounded sum beyond the cap.
//
// Settled. What was borrowed stays charged until it is freed, and meanwhile ordinary requests fail.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#include "runtime/platform/assert.hpp"

namespace mgu::core {

/// The cap is reached. It is a bad_alloc so that both shortages take one road.
struct OutOfMemory : std::bad_alloc {
  const char* what() const noexcept override { return "the engine's memory limit is reached"; }
};

/// The only reasons for which memory may be borrowed.
enum class Purpose : std::uint8_t {
  /// A predicate's name, its code, its library. These stay, so all such debts share one allowance.
  start_call,
  /// Reading a short goal, which may be the one that makes room.
  read_goal,
  /// The tables of a walk, a sort or a conversion. No collection can make room while they are used.
  work_table,
  /// Copying an exception, running its cleanups and putting it in words.
  raise_error,
  /// Rebuilding a table without its erased clauses, or taking back a load.
  free_memory,
};

class Account {
 public:
  /// It refuses nothing until enforce(), so that an engine can be made under any cap.
  explicit Account(std::size_t limit)
      : limit_(std::min<std::size_t>(limit, PTRDIFF_MAX / 4)),
        reserve_(std::min(limit / 8, std::size_t{1} << 20U)) {}
  Account(const Account&) = delete;
  Account& operator=(const Account&) = delete;
  ~Account() = default;

  void enforce() { ceiling_ = limit_ - reserve_; }

  std::size_t limit() const { return limit_; }
  std::size_t used() const { return used_; }
  /// The part of that which is not in the stacks.
  std::size_t allocated() const { return used_ - stacks_; }
  std::size_t room() const { return used_ < limit_ ? limit_ - used_ : 0; }

  /// Whether this much more could be charged now.
  bool has_room_for(std::size_t bytes) const {
    return bytes <= ceiling_ - std::min(used_, ceiling_);
  }
  void require(std::size_t bytes) const {
    if (!has_room_for(bytes)) refuse();
  }
  /// Records memory that is already in use.
  void record(std::size_t bytes) { used_ += bytes; }
  void refund(std::size_t bytes) {
    MGU_ASSERT(bytes <= used_);
    used_ -= bytes;
  }

  void* allocate(std::size_t bytes);
  void* allocate(std::size_t bytes, Purpose purpose);
  void deallocate(void* memory, std::size_t bytes);
  /// If much has been freed, has the allocator give it back. Or the stacks could not use that room
  /// without the process outgrowing the cap.
  void trim();

  /// What the stacks may still take. No debt of the rest reduces their reserve. It is negative if
  /// they are overdrawn themselves.
  std::ptrdiff_t room_for_stacks() const {
    return static_cast<std::ptrdiff_t>(limit_ - std::min(used_ - stacks_, limit_ - reserve_) -
                                       stacks_);
  }
  void resize_stacks(std::size_t old_bytes, std::size_t new_bytes) {
    stacks_ += new_bytes - old_bytes;
    used_ += new_bytes - old_bytes;
  }
  /// No collection can run inside a built-in, so a heap of this size may grow by so many bytes
  /// past the cap, against the garbage that the next collection will find in it.
  std::size_t credit_against_garbage(std::size_t heap_bytes) const {
    return std::min(heap_bytes, limit_ / 2);
  }

 private:
  friend class Overdraft;

  [[noreturn]] static void refuse();
  /// How far `used_` may go for a purpose.
  std::size_t ceiling_for(Purpose purpose) const {
    constexpr std::size_t all_libraries = std::size_t{5} << 20U;
    constexpr std::size_t small_sum = std::size_t{256} << 10U;
    if (purpose == Purpose::start_call) return stacks_ + limit_ + limit_ / 16 + all_libraries;
    if (purpose == Purpose::work_table) return std::max(limit_ + limit_ / 4, used_ + small_sum);
    // One error borrows several times over, to store its ball and to load it.
    if (purpose == Purpose::raise_error) return std::max(limit_ + limit_ / 2, used_ + small_sum);
    // The others are paid back at once, so they count from the debt as it stands.
    const std::size_t allowance = small_sum + (purpose == Purpose::read_goal ? 0 : limit_ / 2);
    return std::max(used_, limit_) + allowance;
  }

  std::size_t limit_;
  std::size_t reserve_;
  std::size_t ceiling_ = PTRDIFF_MAX;  // the most that `used_` may become just now
  std::size_t used_ = 0;
  std::size_t most_allocated_ = 0;  // apart from the stacks, since the last trim
  std::size_t stacks_ = 0;          // the part of it that machines use
};

/// Lets the account go past its cap, by the allowance for a purpose, for as long as it lives.
class Overdraft {
 public:
  Overdraft(Account& account, Purpose purpose) : account_(account), outer_(account.ceiling_) {
    account.ceiling_ = std::max(outer_, account.ceiling_for(purpose));
  }
  Overdraft(const Overdraft&) = delete;
  Overdraft& operator=(const Overdraft&) = delete;
  ~Overdraft() { account_.ceiling_ = outer_; }

 private:
  Account& account_;
  std::size_t outer_;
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

  /// Adds memory that is already in use.
  void add(std::size_t bytes) {
    account_.record(bytes);
    bytes_ += bytes;
  }
  void clear() { account_.refund(std::exchange(bytes_, 0)); }
  std::size_t bytes() const { return bytes_; }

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

  T* allocate(std::size_t n) { return static_cast<T*>(account->allocate(n * sizeof(T))); }
  void deallocate(T* memory, std::size_t n) { account->deallocate(memory, n * sizeof(T)); }
  bool operator==(const Charged&) const = default;

  Account* account;
};

template <class T>
using Buffer = std::vector<T, Charged<T>>;

/// The same, but it may borrow for Purpose::work_table.
template <class T>
struct Borrowed : Charged<T> {
  using Charged<T>::Charged;

  T* allocate(std::size_t n) {
    return static_cast<T*>(this->account->allocate(n * sizeof(T), Purpose::work_table));
  }
};

/// For what a built-in needs only until it returns.
template <class T>
using WorkTable = std::vector<T, Borrowed<T>>;

/// Makes sure that the next push_back cannot throw.
template <class Vector>
void make_room_for_one(Vector& vector) {
  if (vector.size() == vector.capacity()) vector.reserve(vector.size() + vector.size() / 2 + 4);
}

}  // namespace mgu::core
