// The attributes of variables, and copies that keep them.
//
// The cell below an attributed variable holds a list of Module-Value, or else a sealed record. That
// is a compound in which a solver written in C++ keeps its state, and whose first argument is the
// list. No program can spell its name and none is ever shown one, so the solver can trust it.
//
// A block leaves attributes behind. They are carried along as a list of Variable-Attributes.
#pragma once

#include "runtime/term/block.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::core {

inline bool has_attributes(Cell term) {
  return term.is_ref() && Heap::is_attributed(term) && Heap::attributes(term) != atoms::nil;
}

inline bool is_sealed(Cell term) {
  return term.is_structure() && term.address(Tag::structure)->name() == atoms::sealed;
}

/// The list of Module-Value, in what the cell below a variable holds.
inline Cell open_attributes(Cell attributes) {
  return is_sealed(attributes) ? arg_of(attributes, 0) : attributes;
}

enum class Sealed : bool { hidden, included };

/// Variable-Attributes for the variables in a term, and in their attributes in turn.
Cell attributes_in(Store& store, Cell term, Sealed records = Sealed::included);
/// The variables are those of a fresh copy. It changes the mode.
void attach_attributes(Store& store, Cell pairs);

/// Fills an empty block. load_term() gives its term without the attributes.
void store_with_attributes(Store& store, Cell term, Block& block);
/// Such a block ends in a functor cell, which no other does.
inline bool carries_attributes(std::span<const Cell> block) { return block.back().is_functor(); }

inline Cell load_with_attributes(Store& store, std::span<const Cell> block) {
  const Cell* cells = load_block(store.heap, block);
  if (carries_attributes(block)) attach_attributes(store, cells[1]);
  return cells[0];
}

}  // namespace mgu::core
