// Turns terms on a heap into a row of pooled terms, and back.
//
// A recursion down a list would pay for all the rest of the list at each call. So the codec
// remembers where the large ground terms that it has met lie on the heap, and passes over them in
// both directions. Such a note is good until the machine backtracks to before it was made. To tell,
// each batch of notes gets a rising number, and the newest is kept in the machine's stamp, which
// backtracking winds back.
#pragma once

#include "runtime/machine/machine.hpp"
#include "runtime/tabling/term_pool.hpp"
#include "runtime/term/cell_map.hpp"

namespace mgu::core::tabling {

/// Such a row is the same on a heap and in a pool.
[[gnu::always_inline]] inline bool is_flat(std::span<const Cell> row) {
  for (const Cell term : row) {  // NOLINT(readability-use-anyofallof): that unrolls, for no gain
    if (term.is_pointer()) return false;
  }
  return true;
}

class Codec {
 public:
  /// What a pool cannot hold.
  enum class Refusal : std::uint8_t { none, attributed, cyclic };

  Codec(Account& account, TermPool& pool);

  /// Fills row() and variables().
  [[gnu::always_inline]] Refusal encode(Machine& machine, std::span<const Cell> terms) {
    if (terms.size() > row_.size()) [[unlikely]]
      row_.resize(terms.size());
    variables_.clear();
    for (std::size_t n = 0; n < terms.size(); ++n) {
      const Cell term = row_[n] = deref(terms[n]);
      if (term.is_pointer()) return encode_from(machine, terms, n);
    }
    return Refusal::none;
  }
  Cell* row() { return row_.data(); }
  /// The variables of the terms that were last encoded or decoded, by number.
  Cells& variables() { return variables_; }

  /// The terms of a row, with fresh variables. They are good until the row or the codec is used
  /// again.
  [[gnu::always_inline]] std::span<const Cell> decode(Machine& machine, std::span<const Cell> row) {
    return is_flat(row) ? row : decode_pointers(machine, row);
  }

  /// Call it when the pool's nodes have moved.
  void forget();

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Note {
    Cell term;
    Cell node;
    std::int64_t batch;
    std::uint32_t next_by_term;
    std::uint32_t next_by_node;
  };
  struct Bucket {
    std::uint32_t by_term = none;
    std::uint32_t by_node = none;
  };
  /// A compound whose arguments are being encoded. Its parts so far start at `first_part`.
  struct Open {
    Cell term;
    const Cell* next;
    const Cell* end;
    std::size_t first_part;
  };
  struct Hole {
    Cell* at;
    Cell node;
  };

  Refusal encode_from(Machine& machine, std::span<const Cell> terms, std::size_t first);
  Cell encode_variable(Cell term);
  Cell encode_compound(Heap& heap, Cell term);
  std::span<const Cell> decode_pointers(Machine& machine, std::span<const Cell> row);
  Cell decode_variable(Heap& heap, Cell variable, Cell* home);
  Cell decode_compound(Heap& heap, Cell node);

  void begin_batch(Machine& machine);
  void end_batch(Machine& machine);
  void note(Cell term, Cell node, Cell key_if_not_ground);
  void file(std::uint32_t number);
  Bucket& bucket_of(Cell key) { return buckets_[hash_cell(key) & (buckets_.size() - 1)]; }
  Cell node_noted_for(Cell term);
  Cell term_noted_for(Cell node);

  TermPool& pool_;
  Cells row_;
  Cells decoded_;
  Cells variables_;
  Cells parts_;
  WorkTable<Open> open_;
  WorkTable<Hole> holes_;
  Refusal refusal_ = Refusal::none;

  Buffer<Note> notes_;  // oldest first, so each bucket's chain starts with its newest
  Buffer<Bucket> buckets_;
  CellMap<Cell> not_ground_;  // the like, for large terms with variables; only within one batch
  const Machine* machine_ = nullptr;
  std::uint64_t mutations_ = 0;
  std::int64_t batch_ = 0;
};

}  // namespace mgu::core::tabling
