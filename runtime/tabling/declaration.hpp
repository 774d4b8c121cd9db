// What `:- table` said of a predicate. It is kept as the predicate's `wrapper_note`, so that it
// goes wherever the predicate does: into an image, and back with a load that is undone.
#pragma once

#include <vector>

#include "runtime/term/symbols.hpp"

namespace mgu::core::tabling {

/// What a table does with an argument. Answers that agree on the `index` arguments are joined into
/// one, by the modes of the others.
enum class Aggregate : char {
  index = 'i',
  first = 'f',
  last = 'l',
  min = '<',
  max = '>',
  sum = '+',
  lattice = 'L',
  partial_order = 'P',
};

struct ArgumentMode {
  Aggregate aggregate;
  Cell module = atoms::nil;  // these name the predicate of a lattice or an order
  Cell name = atoms::nil;
};

struct Declaration {
  static Declaration from_note(const Symbols& symbols, Cell note);
  Cell as_note(Symbols& symbols) const;

  bool is_incremental = false;
  std::vector<ArgumentMode> modes;  // one for each argument, or none if all are `index`
};

}  // namespace mgu::core::tabling
