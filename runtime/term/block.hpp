// A block is a copy of some terms outside the heap, where backtracking cannot reach them. Clauses,
// findall/3 results, thrown terms and global variables are blocks.
//
// It is a run of cells whose pointers count from its start, so loading it is one pass that adds an
// address. A variable's first occurrence points to itself, and the others point there. Cycles are
// kept, and so is sharing unless the terms are small, so a block is about their size as a graph.
#pragma once

#include "runtime/term/heap.hpp"

namespace mgu::core {

using Block = Buffer<Cell>;

/// Appends the roots, one cell each, and then all that they reach. Attributes are left behind.
void store_terms(Heap& heap, std::span<const Cell> roots, Block& block);

/// The same, but it keeps all sharing, as terms that may be changed in place need.
void store_graph(Heap& heap, std::span<const Cell> roots, Block& block);

inline Block store_term(Heap& heap, Cell term) {
  Block block(heap.account);
  store_terms(heap, {&term, 1}, block);
  return block;
}

/// Copies a block to the heap, with fresh variables, and returns the address of its first cell.
inline Cell* load_block(Heap& heap, std::span<const Cell> block) {
  Cell* cells = heap.allocate(block.size());
  for (std::size_t n = 0; n < block.size(); ++n) cells[n] = block[n].moved(cells);
  heap.spend(block.size());
  return cells;
}

inline Cell load_term(Heap& heap, std::span<const Cell> block) { return *load_block(heap, block); }

/// What key_of() would give for the cell of a block at `at`; none() for a variable.
inline Cell stored_key(const Cell* block, std::size_t at) {
  const Cell cell = block[at];
  if (cell.is_atomic()) return cell;
  if (cell.is_structure()) return block[cell.offset()];
  return cell.is_list() ? list_functor : Cell::none();
}

}  // namespace mgu::core
