// Blocks leave attributes behind. These two carry them along, as a list of Variable-Attributes.
#pragma once

#include "interp/builtins/call.hpp"

namespace mgu::core {

inline bool has_attributes(Cell term) {
  return term.is_ref() && Heap::is_attributed(term) && Heap::attributes(term) != atoms::nil;
}

/// For the variables in a term, and in their attributes in turn.
Cell attributes_in(Call call, Cell term);
/// The variables are those of a fresh copy.
void attach_attributes(Control call, Cell pairs);

}  // namespace mgu::core
