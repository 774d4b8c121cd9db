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
  for (const Slot slot : old) {
    if (slot.number != none) add(slot.hash, slot.number);
  }
}

void RowSet::reset(std::size_t width, std::size_t key_width) {
  empty_out(cells_);
  if (index_.room() > 32) index_ = HashIndex(*cells_.get_allocator().account);
  index_.clear();
  width_ = width;
  key_width_ = key_width;
  size_ = 0;
}

std::uint32_t RowSet::add(const Cell* row, std::uint32_t hash) {
  index_.make_room();
  if (cells_.capacity() - cells_.size() < width_) [[unlikely]]
    cells_.reserve(cells_.size() * 2 + width_ * 2);
  for (std::size_t n = 0; n < width_; ++n) cells_.push_back(row[n]);
  index_.add(hash, size_);
  return size_++;
}

void RowSet::refile(std::uint32_t count) {
  size_ = count;
  cells_.resize(count * width_);
  index_.clear();
  for (std::uint32_t n = 0; n < count; ++n) index_.add(hash((*this)[n].data()), n);
}

}  // namespace mgu::core::tabling
