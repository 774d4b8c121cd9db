// True answers that have been derived and not yet looked up in their table.
//
// Looking one up at once would wait for memory, since a large table's index is spread far beyond
// the processor's caches. Here the index is only asked to fetch its slot, and the wait overlaps the
// derivation of the next answers.
#pragma once

#include "runtime/tabling/row_set.hpp"

namespace mgu::core::tabling {

class PendingAnswers {
 public:
  /// Takes a row for this set if there is room, and its terms are flat.
  [[gnu::always_inline]] bool add(const Cell* terms, const RowSet& answers) {
    const std::size_t width = answers.width();
    const std::size_t number = size_;
    if ((number + 1) * width > most_cells) return false;
    Cell* row = cells_.data() + number * width;
    RowHash hash;
    for (std::size_t n = 0; n < width; ++n) {
      const Cell term = deref(terms[n]);
      if (term.is_pointer()) return false;
      hash.add(row[n] = term);
    }
    answers.prefetch(hashes_[number] = hash.value());
    size_ = number + 1;
    return true;
  }
  void clear() { size_ = 0; }

  std::size_t size() const { return size_; }
  std::uint32_t hash(std::size_t n) const { return hashes_[n]; }
  /// All the rows, end to end.
  std::span<const Cell> cells(std::size_t width) const { return {cells_.data(), size_ * width}; }

 private:
  static constexpr std::size_t most_cells = 96;

  std::size_t size_ = 0;
  std::array<Cell, most_cells> cells_{};
  std::array<std::uint32_t, most_cells> hashes_{};
};

}  // namespace mgu::core::tabling
