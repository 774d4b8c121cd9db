// A set of rows of cells, all of one width, in the order of their adding. The calls of a predicate
// are such a set, and so are the answers of a call. A term in a row is one cell (term_pool.hpp), so
// a row is hashed and compared as plain words, and no trie is needed.
#pragma once

#include <span>

#include "runtime/term/account.hpp"
#include "runtime/term/cell.hpp"

namespace mgu::core::tabling {

class RowHash {
 public:
  void add(Cell cell) { sum_ = (std::rotl(sum_, 29) ^ cell.bits()) * 0x9e3779b97f4a7c15ULL; }
  std::uint32_t value() const {
    return static_cast<std::uint32_t>((sum_ ^ sum_ >> 29U) * 0xbf58476d1ce4e5b9ULL >> 32U);
  }

 private:
  std::uint64_t sum_ = 0;
};

inline std::uint32_t hash_row(std::span<const Cell> row) {
  RowHash hash;
  for (const Cell cell : row) hash.add(cell);
  return hash.value();
}

/// An open-addressed index from hashes to the numbers of things that are kept elsewhere.
class HashIndex {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  explicit HashIndex(Account& account) : slots_(account) {}

  template <class Matches>
  [[gnu::always_inline]] std::uint32_t find(std::uint32_t hash, Matches matches) const {
    if (count_ == 0) return none;
    for (std::size_t at = hash & mask_; slots_[at].number != none; at = (at + 1) & mask_) {
      if (slots_[at].hash == hash && matches(slots_[at].number)) return slots_[at].number;
    }
    return none;
  }
  /// Starts to bring into the processor's cache what find() will look at first.
  void prefetch(std::uint32_t hash) const { __builtin_prefetch(slots_.data() + (hash & mask_)); }
  /// Makes sure that the next add() cannot throw.
  void make_room() {
    if (count_ * 2 >= mask_) [[unlikely]]
      grow();
  }
  void add(std::uint32_t hash, std::uint32_t number) {
    std::size_t at = hash & mask_;
    while (slots_[at].number != none) at = (at + 1) & mask_;
    slots_[at] = {hash, number};
    ++count_;
  }
  /// Keeps its room.
  void clear() {
    if (std::exchange(count_, 0) != 0) std::ranges::fill(slots_, Slot());
  }
  std::size_t room() const { return slots_.size(); }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = none;
  };

  void grow();

  Buffer<Slot> slots_;
  std::size_t mask_ = 0;
  std::size_t count_ = 0;
};

class RowSet {
 public:
  static constexpr std::uint32_t none = HashIndex::none;

  explicit RowSet(Account& account) : cells_(account), index_(account) {}

  /// Empties it. From now on, rows are told apart by their first `key_width` cells.
  void reset(std::size_t width, std::size_t key_width);

  std::uint32_t size() const { return size_; }
  std::size_t width() const { return width_; }
  std::size_t key_width() const { return key_width_; }
  std::span<Cell> operator[](std::size_t n) { return {cells_.data() + n * width_, width_}; }
  std::span<const Cell> operator[](std::size_t n) const {
    return {cells_.data() + n * width_, width_};
  }
  /// All the rows, end to end.
  Buffer<Cell>& cells() { return cells_; }
  const Buffer<Cell>& cells() const { return cells_; }

  std::uint32_t hash(const Cell* key) const { return hash_row({key, key_width_}); }
  [[gnu::always_inline]] std::uint32_t find(const Cell* key, std::uint32_t hash) const {
    return index_.find(hash, [&](std::size_t n) {
      const Cell* row = cells_.data() + n * width_;
      for (std::size_t at = 0; at < key_width_; ++at) {
        if (row[at] != key[at]) return false;
      }
      return true;
    });
  }
  void prefetch(std::uint32_t hash) const { index_.prefetch(hash); }
  /// For a row that find() did not. If it throws, nothing has changed.
  [[gnu::always_inline]] std::uint32_t add(const Cell* row, std::uint32_t hash) {
    index_.make_room();
    if (cells_.capacity() - cells_.size() < width_) [[unlikely]]
      grow();
    for (const Cell cell : std::span(row, width_)) cells_.push_back(cell);
    index_.add(hash, size_);
    return size_++;
  }
  /// Keeps the first `count` rows, whose cells may have been changed. It does not allocate.
  void refile(std::uint32_t count);

 private:
  void grow();

  Buffer<Cell> cells_;
  HashIndex index_;
  std::size_t width_ = 0;
  std::size_t key_width_ = 0;
  std::uint32_t size_ = 0;
};

/// Empties a buffer, and gives its memory back unless that is little.
template <class Vector>
void empty_out(Vector& vector, std::size_t kept = 64) {
  vector.clear();
  if (vector.capacity() > kept) Vector(vector.get_allocator()).swap(vector);
}

}  // namespace mgu::core::tabling
