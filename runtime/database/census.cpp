#include "runtime/database/census.hpp"

#include <algorithm>

namespace mgu::core {

void Census::add(std::span<const Extent> extents) {
  for (const Extent& extent : extents) {
    ranges_.push_back({reinterpret_cast<std::uintptr_t>(extent.begin),
                       reinterpret_cast<std::uintptr_t>(extent.end), used_.size()});
  }
  used_.push_back(false);
}

void Census::scan(Stacks stacks) {
  if (ranges_.empty()) return;
  std::ranges::sort(ranges_, {}, &Range::begin);
  for (const std::span<const Cell> stack : stacks) {
    for (const Cell word : stack) {
      if (word.bits() < ranges_.front().begin || word.bits() >= ranges_.back().end) continue;
      const Range& range =
          *std::prev(std::ranges::upper_bound(ranges_, word.bits(), {}, &Range::begin));
      if (word.bits() < range.end) used_[range.thing] = true;
    }
  }
}

}  // namespace mgu::core
