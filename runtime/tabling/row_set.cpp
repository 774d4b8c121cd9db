#include "runtime/tabling/row_set.hpp"

#include "runtime/platform/region.hpp"

namespace mgu::core::tabling {

void HashIndex::grow() {
  if (count_ > none / 4) throw OutOfMemory();
  constexpr std::size_t many_slots = std::size_t{1} << 19U;
  const std::size_t size = std::max<std::size_t>(8, slots_.size() * 2);
  Buffer<Slot> old(slots_.get_allocator());
  old.reserve(size);
  // Probes are spread evenly, so each would otherwise miss the processor's table of pages.
  if (size >= many_slots) prefer_large_pages(old.data(), old.data() + size);
  old.resize(size);
  old.swap(slots_);
  mask_ = slots_.size() - 1;
  count_ = 0;
  // Packed first, with no branch: whether a slot is in use cannot be predicted.
  std::size_t used = 0;
  for (const Slot slot : old) {
    old[used] = slot;
    used += slot.number != none ? 1 : 0;
  }
  for (const Slot slot : std::span(old).first(used)) add(slot.hash, slot.number);
}

void RowSet::reset(std::size_t width, std::size_t key_width) {
  empty_out(cells_);
  // The next use is likely to be of the same size, but must not pay to clear room that it leaves.
  if (index_.room() > std::clamp<std::size_t>(8 * size_, 32, 512))
    index_ = HashIndex(*cells_.get_allocator().account);
  index_.clear();
  width_ = width;
  key_width_ = key_width;
  size_ = 0;
}

void RowSet::grow() { cells_.reserve(cells_.size() * 2 + width_ * 2); }

void RowSet::refile(std::uint32_t count) {
  size_ = count;
  cells_.resize(count * width_);
  index_.clear();
  for (std::uint32_t n = 0; n < count; ++n) index_.add(hash((*this)[n].data()), n);
}

}  // namespace mgu::core::tabling
