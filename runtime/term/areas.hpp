// The memory of one query: a single reservation of address space, which never moves.
//
//   | heap ->          <- stack | trail ->      | marks | ground bits |
//   heap_begin          stack_end = trail_begin
//
// The heap and the stack grow toward each other, so either may have all the room. The last two
// areas are tables beside the heap, with an entry for each of its cells. Only the pages that are
// touched take memory.
#pragma once

#include "runtime/platform/region.hpp"
#include "runtime/term/cell.hpp"

namespace mgu::core {

class Areas {
 public:
  /// Room for `cells`, or fewer if address space is rationed, and always for `margin` more.
  Areas(std::size_t cells, std::size_t margin);

  /// The cells that the heap and the stack have between them.
  std::size_t capacity() const { return capacity_; }
  Cell* heap_begin() const { return reinterpret_cast<Cell*>(region_.begin()); }
  Cell* stack_end() const { return heap_begin() + capacity_; }
  Cell* trail_begin() const { return stack_end(); }
  std::uint32_t* marks() const {
    return reinterpret_cast<std::uint32_t*>(trail_begin() + capacity_ * 3 / 2);
  }
  std::uint64_t* ground_bits() const {
    return reinterpret_cast<std::uint64_t*>(trail_begin() + capacity_ * 2);
  }
  /// A flag for each `marks_in_a_page` marks.
  bool* mark_pages() const { return reinterpret_cast<bool*>(ground_bits() + capacity_ / 64); }
  static constexpr std::size_t marks_in_a_page = 1024;

  const Region& region() const { return region_; }

 private:
  Region region_;
  std::size_t capacity_;
};

}  // namespace mgu::core
