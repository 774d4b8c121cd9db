// A hash table keyed by cells. Entries are only removed all at once.
#pragma once

#include "runtime/term/account.hpp"
#include "runtime/term/hash.hpp"

namespace mgu::core {

template <class Value>
class CellMap {
 public:
  explicit CellMap(Account& account) : slots_(account) {}

  std::size_t size() const { return size_; }

  /// Keeps the room that it has.
  void clear() {
    std::ranges::fill(slots_, Slot{});
    size_ = 0;
  }

  Value* find(Cell key) {
    if (size_ == 0) return nullptr;
    Slot& slot = slot_for(key);
    return slot.key ? &slot.value : nullptr;
  }

  template <class Visit>
  void for_each_value(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.key) visit(slot.value);
    }
  }

  /// Makes sure that the next insertion cannot throw.
  void make_room_for_one() {
    if ((size_ + 1) * 4 <= slots_.size() * 3) return;
    Buffer<Slot> old(slots_.empty() ? 8 : slots_.size() * 2, slots_.get_allocator());
    old.swap(slots_);
    for (Slot& slot : old) {
      if (slot.key) slot_for(slot.key) = std::move(slot);
    }
  }

  Value& operator[](Cell key) {
    make_room_for_one();
    Slot& slot = slot_for(key);
    if (!slot.key) {
      slot.key = key;
      ++size_;
    }
    return slot.value;
  }

 private:
  struct Slot {
    Cell key = Cell::none();
    Value value{};
  };

  Slot& slot_for(Cell key) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash_cell(key) & mask;
    while (slots_[at].key && slots_[at].key != key) at = (at + 1) & mask;
    return slots_[at];
  }

  Buffer<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace mgu::core
