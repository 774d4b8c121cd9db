// Finds out which of some objects the machines' stacks still point into, so that the rest can be
// freed. The scan is conservative: any word whose bits fall within an object counts as a pointer.
// That may keep an object for longer than it is needed, but never frees one that is in use.
#pragma once

#include <span>
#include <vector>

#include "runtime/term/cell.hpp"

namespace mgu::core {

using Stacks = std::span<const std::span<const Cell>>;

/// The addresses by which a stack could refer to something.
struct Extent {
  const void* begin;
  const void* end;
};

class Census {
 public:
  /// Adds an object. They are numbered from 0, in the order of adding.
  void add(std::span<const Extent> extents);
  void scan(Stacks stacks);
  bool is_used(std::size_t thing) const { return used_[thing]; }

 private:
  struct Range {
    std::uintptr_t begin;
    std::uintptr_t end;
    std::size_t thing;
  };

  std::vector<Range> ranges_;
  std::vector<std::uint8_t> used_;
};

}  // namespace mgu::core
