// Learns which of some numbered things the stacks point into. Any word counts as a pointer.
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
  /// Adds the next thing.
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
  std::vector<bool> used_;
};

}  // namespace mgu::core
